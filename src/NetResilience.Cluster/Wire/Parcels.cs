using System.Runtime.Serialization;
using Akka.Actor;

namespace NetResilience.Cluster.Wire;

/// <summary>
/// Splits large messages, which Akka would drop without telling the sender, and joins them again.
/// An instance joins the fragments of one sender.
/// </summary>
internal sealed class Parcels
{
    /// <summary>Leaves room for envelopes within Akka's frame of 128,000 bytes.</summary>
    public const int ChunkBytes = 96_000;

    /// <summary>The largest task, result or model.</summary>
    public const int MaxBytes = 1 << 30;

    private MemoryStream? _received;
    private Guid _parcel;
    private int _nextIndex;

    /// <param name="bodyBytes">The size of the message's one large field.</param>
    public static void Send(IActorRef recipient, IWireMessage message, int bodyBytes, IActorRef sender)
    {
        if (bodyBytes <= ChunkBytes)
        {
            recipient.Tell(message, sender);
            return;
        }

        byte[][] chunks = [.. WireSerializer.Encode(message).Chunk(ChunkBytes)];
        var parcel = Guid.NewGuid();
        for (int index = 0; index < chunks.Length; index++)
            recipient.Tell(new Fragment(parcel, index, chunks.Length, chunks[index]), sender);
    }

    /// <summary>
    /// The whole message, once its last fragment is here. One with a fragment missing is dropped, to
    /// be found lost like any other. Memory is taken as bytes arrive, never for what is claimed.
    /// </summary>
    public IWireMessage? Join(Fragment fragment)
    {
        if (fragment.Index == 0)
            (_received, _parcel, _nextIndex) = (new MemoryStream(), fragment.Parcel, 0);
        if (_received is not { } received || fragment.Parcel != _parcel || fragment.Index != _nextIndex++ || received.Length > MaxBytes)
        {
            _received = null;
            return null;
        }

        received.Write(fragment.Bytes);
        if (_nextIndex < fragment.Count)
            return null;
        _received = null;
        try
        {
            return WireSerializer.Decode(received.GetBuffer().AsSpan(0, (int)received.Length));
        }
        catch (SerializationException)
        {
            return null;
        }
    }
}
