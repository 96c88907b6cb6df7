using System.Runtime.Serialization;

namespace NetResilience.Cluster.Wire;

/// <summary>Unpacks what one sender's <see cref="Outbox"/> has packed.</summary>
internal sealed class FrameReader
{
    private MemoryStream? _received;
    private Guid _messageId;
    private int _nextIndex;

    /// <summary>
    /// The messages that a frame brings or completes. One that is malformed or lacks a fragment is
    /// dropped, to be found lost like any other.
    /// </summary>
    public IEnumerable<IWireMessage> Open(IWireMessage frame) =>
        frame switch
        {
            MessageBatch batch => batch.Messages.Select(bytes => TryDecode(bytes)).OfType<IWireMessage>(),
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
            (_received, _messageId, _nextIndex) = (new MemoryStream(), fragment.MessageId, 0);
        if (
            _received is not { } received
            || fragment.MessageId != _messageId
            || fragment.Index != _nextIndex++
            || received.Length > Framing.MaxBytes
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
