namespace NetResilience.Cluster.Wire;

/// <summary>How messages are fitted into Akka's frames.</summary>
internal static class Framing
{
    /// <summary>Leaves room for envelopes within Akka's frame of 128,000 bytes.</summary>
    public const int ChunkBytes = 96_000;

    /// <summary>The largest task, result or model.</summary>
    public const int MaxBytes = 1 << 30;

    /// <summary>The message as fragments, which a <see cref="FrameReader"/> joins again.</summary>
    public static IEnumerable<IWireMessage> Split(IWireMessage message)
    {
        byte[][] chunks = [.. WireSerializer.Encode(message).Chunk(ChunkBytes)];
        var messageId = Guid.NewGuid();
        return chunks.Select((chunk, index) => new Fragment(messageId, index, chunks.Length, chunk));
    }
}
