using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Search;

/// <summary>Solves keys on the workers in batches and remembers their values, so that none is solved twice.</summary>
internal abstract class CachingEvaluator<TKey, TValue>
    where TKey : notnull
{
    private readonly Dictionary<TKey, TValue> _known = [];

    /// <summary>In no set order.</summary>
    protected IEnumerable<TValue> Values => _known.Values;

    /// <summary>The value of a key that has been solved.</summary>
    public TValue this[TKey key] => _known[key];

    public bool IsKnown(TKey key) => _known.ContainsKey(key);

    /// <summary>How many keys make one task, in a round of <paramref name="count"/> keys.</summary>
    protected abstract int BatchSize(long count);

    /// <summary>Runs a task for each batch and yields their values in order. Ends early once time is up.</summary>
    protected abstract IAsyncEnumerable<TValue[]> SolveBatchesAsync(
        IEnumerable<TKey[]> batches,
        AnalysisContext within
    );

    /// <summary>Called once for each value that enters the cache.</summary>
    protected virtual void OnAdded(TValue value) { }

    /// <summary>Solves the unknown keys as one round, in the order given. False if time ran out first.</summary>
    /// <param name="stage">Null to report no progress.</param>
    protected async Task<bool> SolveUnknownAsync(IEnumerable<TKey> keys, AnalysisContext within, string? stage)
    {
        TKey[] unknown = [.. keys.Where(key => !_known.ContainsKey(key)).Distinct()];
        IEnumerable<TKey[]> batches = unknown.Chunk(BatchSize(unknown.Length));
        int done = 0;
        await foreach (TValue[] values in SolveBatchesAsync(batches, within).ConfigureAwait(false))
        {
            for (int i = 0; i < values.Length; i++)
                Remember(unknown[done + i], values[i]);
            done += values.Length;
            if (stage is not null)
                within.Report(stage, done, unknown.Length);
        }

        return done == unknown.Length;
    }

    /// <summary>A key that is known keeps its first value.</summary>
    protected void Remember(TKey key, TValue value)
    {
        bool isNew = _known.TryAdd(key, value);
        if (isNew)
            OnAdded(value);
    }

    protected void Forget(TKey key) => _known.Remove(key);
}
