using System.Runtime.Serialization;

namespace NetResilience.Cluster.Wire;

/// <summary>Unpacks what one sender's <see cref="Outbox"/> has packed.</summary>
internal sealed class Parcels
{
    /// <summary>Leaves room for envelopes within Akka's frame of 128,000 bytes.</summary>
    public const int ChunkBytes = 96_000;

    /// <summary>The largest task, result or model.</summary>
    public const int MaxBytes = 1 << 30;

    private MemoryStream? _received;
    private Guid _parcel;
    private int _nextIndex;

    public static IEnumerable<IWireMessage> Split(IWireMessage message)
    {
        byte[][] chunks = [.. WireSerializer.Encode(message).Chunk(ChunkBytes)];
        var parcel = Guid.NewGuid();
        return chunks.Select((chunk, index) => new Fragment(parcel, index, chunks.Length, chunk));
    }

    /// <summary>
    /// The messages that a frame brings or completes. One that is malformed or lacks a fragment is
    /// dropped, to be found lost like any other.
    /// </summary>
    public IEnumerable<IWireMessage> Open(IWireMessage frame) =>
        frame switch
        {
            Bundle bundle => bundle.Messages.Select(bytes => TryDecode(bytes)).OfType<IWireMessage>(),
            Fragment fragment => Join(fragment) is { } whole ? [whole] : [],
            _ => [frame],
        };

    private static IWireMessage? TryDecode(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return WireSerializer.Decode(bytes);
        }
        catch (SerializationException)
        {
            return null;
        }
    }

    // Memory is taken as bytes arrive, never for what is claimed.
    private IWireMessage? Join(Fragment fragment)
    {
        if (fragment.Index == 0)
            (_received, _parcel, _nextIndex) = (new MemoryStream(), fragment.Parcel, 0);
        if (
            _received is not { } received
            || fragment.Parcel != _parcel
            || fragment.Index != _nextIndex++
            || received.Length > MaxBytes
        )
        {
            _received = null;
            return null;
        }

        received.Write(fragment.Bytes);
        if (_nextIndex < fragment.Count)
            return null;
        _received = null;
        return TryDecode(received.GetBuffer().AsSpan(0, (int)received.Length));
    }
}
