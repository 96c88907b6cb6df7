using System.Security.Cryptography;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster.Workers;

/// <summary>A model on a node, or on its way there.</summary>
internal sealed class StoredModel(string hash)
{
    public string Hash => hash;

    /// <summary>Null until it has arrived and been decoded.</summary>
    public TrafficModel? Model { get; set; }

    /// <summary>The bytes so far; null once all are here.</summary>
    public MemoryStream? Received { get; set; } = new();

    /// <summary>Tasks that wait for it.</summary>
    public List<HeldTask> WaitingTasks { get; } = [];

    public HashSet<JobSession> Users { get; } = [];

    public TimeSpan? LastAsked { get; set; }

    public long LastUse { get; set; }

    public long Bytes { get; set; }
}

/// <summary>
/// A node's models. Each is fetched once, shared by all jobs, and dropped with its cached solver
/// state when the last of them ends, or earlier if the store is over its limit.
/// </summary>
internal sealed class ModelStore(WorkCache cache, long byteLimit)
{
    // Decoded, with its shortest-path hierarchy, a model takes about this many times its encoding.
    private const int Expansion = 4;

    private readonly Dictionary<string, StoredModel> _models = [];
    private long _uses;

    public IReadOnlyCollection<StoredModel> Models => _models.Values;

    public long Bytes => _models.Values.Sum(model => model.Bytes);

    /// <exception cref="InvalidDataException">The bytes are not the model with that hash.</exception>
    public static TrafficModel Decode(string hash, byte[] bytes)
    {
        if (Convert.ToHexStringLower(SHA256.HashData(bytes)) != hash)
            throw new InvalidDataException("The model arrived damaged.");
        return ModelEncoding.Decode(bytes);
    }

    public StoredModel Use(string hash, JobSession job)
    {
        if (!_models.TryGetValue(hash, out StoredModel? model))
        {
            model = new StoredModel(hash);
            _models.Add(hash, model);
        }

        model.Users.Add(job);
        model.LastUse = ++_uses;
        return model;
    }

    /// <summary>
    /// Adds a chunk, and returns its model; null if it is not the one that was due. Memory is taken only for bytes that
    /// came.
    /// </summary>
    public StoredModel? Append(ModelChunk chunk)
    {
        StoredModel? model = _models.GetValueOrDefault(chunk.Hash);
        if (model?.Received is null || chunk.Offset != model.Received.Length)
            return null;
        model.Received.Write(chunk.Bytes);
        model.Bytes = Expansion * model.Received.Length;
        return model;
    }

    public void Release(JobSession job)
    {
        foreach (StoredModel model in _models.Values.ToList())
        {
            bool wasUser = model.Users.Remove(job);
            if (wasUser && model.Users.Count == 0)
                Remove(model);
        }
    }

    /// <summary>
    /// Drops the least recently used models while the store is over its limit. The latest stays, and so do those that
    /// tasks hold.
    /// </summary>
    public void Trim()
    {
        long excess = Bytes - byteLimit;
        foreach (StoredModel model in _models.Values.OrderBy(model => model.LastUse).SkipLast(1).ToList())
        {
            if (excess > 0 && !IsHeldByTask(model))
            {
                excess -= model.Bytes;
                Remove(model);
            }
        }
    }

    public void Remove(StoredModel model)
    {
        if (_models.GetValueOrDefault(model.Hash) == model)
            _models.Remove(model.Hash);
        cache.Release(model);
    }

    /// <summary>Drops what a task that outlived its model may have cached since.</summary>
    public void ReleaseCacheIfRemoved(StoredModel model)
    {
        if (_models.GetValueOrDefault(model.Hash) != model)
            cache.Release(model);
    }

    private static bool IsHeldByTask(StoredModel model) =>
        model.Users.Any(job => job.Tasks.Values.Any(task => task.Model == model));
}
