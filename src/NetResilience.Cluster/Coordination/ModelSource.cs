using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster.Coordination;

/// <summary>The models of a job's open tasks, for nodes to fetch in chunks.</summary>
internal sealed class ModelSource
{
    private readonly Dictionary<string, Entry> _entries = [];

    public void Hold(TrafficModel model)
    {
        if (!_entries.TryGetValue(model.Hash, out Entry? entry))
            _entries.Add(model.Hash, entry = new Entry(model));
        entry.Tasks++;
    }

    public void Release(TrafficModel model)
    {
        if (--_entries[model.Hash].Tasks == 0)
            _entries.Remove(model.Hash);
    }

    /// <summary>Null if no open task has the model, or the offset is outside it.</summary>
    public ModelChunk? Chunk(NeedModel request)
    {
        if (!_entries.TryGetValue(request.Hash, out Entry? entry))
            return null;
        byte[] bytes = entry.Bytes ??= ModelEncoding.Encode(entry.Model);
        return (uint)request.Offset < bytes.Length
            ? new ModelChunk(
                request.Hash,
                request.Offset,
                bytes.Length,
                bytes.AsSpan(request.Offset, Math.Min(Framing.ChunkBytes, bytes.Length - request.Offset)).ToArray()
            )
            : null;
    }

    private sealed class Entry(TrafficModel model)
    {
        public TrafficModel Model => model;

        public int Tasks { get; set; }

        public byte[]? Bytes { get; set; }
    }
}
