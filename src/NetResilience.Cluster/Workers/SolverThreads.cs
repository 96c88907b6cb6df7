using System.Collections.Concurrent;

namespace NetResilience.Cluster.Workers;

/// <summary>
/// Dedicated threads for solves, first come first served. On the .NET thread pool, solves would hold
/// up the heartbeats and get a busy node marked as dead.
/// </summary>
internal sealed class SolverThreads : IDisposable
{
    private readonly BlockingCollection<Action> _queue = [];

    public SolverThreads(int count)
    {
        Count = count;
        for (int index = 0; index < count; index++)
            new Thread(Serve) { IsBackground = true, Name = $"solver-{index}" }.Start();
    }

    public int Count { get; }

    /// <param name="work">Must not throw.</param>
    public void Enqueue(Action work) => _queue.Add(work);

    /// <summary>The threads end once the queue is empty.</summary>
    public void Dispose() => _queue.CompleteAdding();

    private void Serve()
    {
        foreach (Action work in _queue.GetConsumingEnumerable())
            work();
    }
}
