using System.Collections.Concurrent;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Coordination;

namespace NetResilience.Cluster;

/// <summary>
/// Counts one analysis's part of a pool that several use at once. With one coordinator for them all,
/// each task goes to the node that is least loaded by any of them. Thread-safe.
/// </summary>
internal sealed class WorkShare(ActorWorkPool pool) : IWorkPool
{
    private readonly ConcurrentDictionary<(string Address, int Threads), long> _finished = [];
    private int _open;

    public int Window => pool.Window;

    /// <summary>The tasks that are waiting or running.</summary>
    public int OpenTasks => Volatile.Read(ref _open);

    /// <summary>The nodes that have finished tasks of this share.</summary>
    public IReadOnlyList<NodeShare> Nodes =>
        [
            .. _finished
                .Select(node => new NodeShare(node.Key.Address, node.Key.Threads, node.Value))
                .OrderBy(node => node.Address, StringComparer.Ordinal),
        ];

    public async Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _open);
        try
        {
            OpenTask task = pool.Open(item);
            byte[] result = await pool.RunAsync(task, cancellation).ConfigureAwait(false);
            _finished.AddOrUpdate(task.Finisher, 1, (_, tasks) => tasks + 1);
            return result;
        }
        finally
        {
            Interlocked.Decrement(ref _open);
        }
    }
}
