using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using MemoryPack;

namespace NetResilience.Cluster.Wire;

/// <summary>
/// Akka's serializer for <see cref="IWireMessage"/>. Each length in a message is checked against the bytes that follow
/// it.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 7700;

    public override int Identifier => Id;

    public static byte[] Encode(IWireMessage message) => MemoryPackSerializer.Serialize(message);

    /// <exception cref="SerializationException">
    /// The bytes are no message. Akka drops it and keeps the connection.
    /// </exception>
    public static IWireMessage Decode(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return MemoryPackSerializer.Deserialize<IWireMessage>(bytes)
                ?? throw new SerializationException("The message is empty.");
        }
        catch (Exception cause)
            when (cause is MemoryPackSerializationException or ArgumentException or OverflowException)
        {
            throw new SerializationException("The message is malformed.", cause);
        }
    }

    public override string Manifest(object o) => "m";

    public override byte[] ToBinary(object obj) => Encode((IWireMessage)obj);

    public override object FromBinary(byte[] bytes, string manifest) => Decode(bytes);
}
