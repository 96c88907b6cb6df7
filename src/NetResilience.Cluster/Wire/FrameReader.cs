using System.Buffers;
using System.Runtime.Serialization;

namespace NetResilience.Cluster.Wire;

/// <summary>Unpacks what one sender's <see cref="Outbox"/> has packed.</summary>
internal sealed class FrameReader
{
    private ArrayBufferWriter<byte>? _received;
    private Guid _messageId;
    private int _nextIndex;

    /// <summary>
    /// The messages that a frame brings or completes. One that is malformed or lacks a fragment is
    /// dropped, and is then recovered like any other lost message.
    /// </summary>
    public IEnumerable<IWireMessage> Open(IWireMessage frame) =>
        frame switch
        {
            MessageBatch batch => batch.Messages.Select(bytes => TryDecode(bytes)).OfType<IWireMessage>(),
            Fragment fragment => Join(fragment),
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

    // Returns the message that this fragment completes, if any. Memory grows with the bytes that arrive, never
    // with a claimed size.
    private IWireMessage[] Join(Fragment fragment)
    {
        if (fragment.Index == 0)
        {
            _received = new ArrayBufferWriter<byte>();
            _messageId = fragment.MessageId;
            _nextIndex = 0;
        }

        bool isNext = fragment.MessageId == _messageId && fragment.Index == _nextIndex;
        if (_received is null || !isNext || _received.WrittenCount > Framing.MaxBytes)
        {
            _received = null;
            return [];
        }

        _received.Write(fragment.Bytes);
        _nextIndex++;
        if (_nextIndex < fragment.Count)
            return [];
        IWireMessage? whole = TryDecode(_received.WrittenSpan);
        _received = null;
        return whole is null ? [] : [whole];
    }
}
