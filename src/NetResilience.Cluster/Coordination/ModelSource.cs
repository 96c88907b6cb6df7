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
        {
            entry = new Entry(model);
            _entries.Add(model.Hash, entry);
        }

        entry.Tasks++;
    }

    public void Release(TrafficModel model)
    {
        Entry entry = _entries[model.Hash];
        entry.Tasks--;
        if (entry.Tasks == 0)
            _entries.Remove(model.Hash);
    }

    /// <summary>Null if no open task has the model, or the offset is outside it.</summary>
    public ModelChunk? Chunk(NeedModel request)
    {
        if (!_entries.TryGetValue(request.Hash, out Entry? entry))
            return null;
        entry.Bytes ??= ModelEncoding.Encode(entry.Model);
        byte[] bytes = entry.Bytes;
        if (request.Offset < 0 || request.Offset >= bytes.Length)
            return null;
        int length = Math.Min(Framing.ChunkBytes, bytes.Length - request.Offset);
        byte[] chunk = bytes.AsSpan(request.Offset, length).ToArray();
        return new ModelChunk(request.Hash, request.Offset, bytes.Length, chunk);
    }

    private sealed class Entry(TrafficModel model)
    {
        public TrafficModel Model => model;

        public int Tasks { get; set; }

        public byte[]? Bytes { get; set; }
    }
}
