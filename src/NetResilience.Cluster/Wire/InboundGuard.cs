using System.Collections.Immutable;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Dispatch.SysMsg;
using Akka.Serialization;
using Akka.Util;

namespace NetResilience.Cluster.Wire;

/// <summary>
/// Stands in front of one of Akka's own serializers for incoming messages. Several of those load a
/// type that the sender names (JSON, remote deployment, exceptions, replicated data), and Akka loads
/// the manifest of others before it even calls them. Only what a cluster needs gets through.
/// </summary>
internal sealed class InboundGuard(ExtendedActorSystem system, int identifier) : SerializerWithStringManifest(system)
{
    // Akka reserves the ids up to this one. A message with any other unknown id is refused by Akka itself.
    private const int LastAkkaId = 99;

    private const int Membership = 5;
    private const int Selection = 6;
    private const int Sharding = 13;
    private const int Miscellaneous = 16;
    private const int SystemMessages = 22;

    private static readonly Dictionary<string, Type> DeathWatch = new[]
    {
        typeof(Watch),
        typeof(Unwatch),
        typeof(DeathWatchNotification),
    }.ToDictionary(type => type.TypeQualifiedName());

    public override int Identifier => identifier;

    /// <summary>
    /// Akka finds a serializer by id for what comes in and by type for what goes out, so the guards see only the
    /// former.
    /// </summary>
    public static SerializationSetup Setup { get; } = SerializationSetup.Create(system => [.. Serializers(system)]);

    public override object FromBinary(byte[] bytes, string manifest) =>
        (identifier, manifest) switch
        {
            (Membership, _) => Named(typeof(Akka.Cluster.IClusterMessage)).FromBinary(bytes, manifest),
            (Sharding, _) => Named(typeof(IClusterShardingSerializable)).FromBinary(bytes, manifest),
            (Miscellaneous, "RWHB" or "RWHR") => Named(typeof(Identify)).FromBinary(bytes, manifest),
            (Selection, null or "") => Original(typeof(ActorSelectionMessage)).FromBinary<ActorSelectionMessage>(bytes),
            (SystemMessages, not null) when DeathWatch.TryGetValue(manifest, out Type? type) => Original(type)
                .FromBinary(bytes, type),
            _ => throw new SerializationException(
                $"Messages of serializer {identifier} with the manifest '{manifest}' are not accepted."
            ),
        };

    public override string Manifest(object o) => throw new NotSupportedException("A guard writes nothing.");

    public override byte[] ToBinary(object obj) => throw new NotSupportedException("A guard writes nothing.");

    private static IEnumerable<SerializerDetails> Serializers(ExtendedActorSystem system)
    {
        yield return SerializerDetails.Create("netres", new WireSerializer(system), [typeof(IWireMessage)]);
        for (int id = 0; id <= LastAkkaId; id++)
        {
            var guard = new InboundGuard(system, id);
            yield return SerializerDetails.Create($"netres-guard-{id}", guard, ImmutableHashSet<Type>.Empty);
        }
    }

    private Serializer Original(Type type) => system.Serialization.FindSerializerForType(type);

    private SerializerWithStringManifest Named(Type type) => (SerializerWithStringManifest)Original(type);
}
