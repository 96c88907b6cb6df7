using NetResilience.Analyses.Work;

namespace NetResilience.Cluster.Coordination;

/// <summary>
/// A task that an analysis is waiting for. Its id is never used again, so a late reply cannot be taken for another's.
/// </summary>
internal sealed class OpenTask(long id, WorkItem item)
{
    public long Id => id;

    public WorkItem Item => item;

    public TaskCompletionSource<byte[]> Completion { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The nodes that have it now.</summary>
    public List<NodeSlots> Holders { get; } = [];

    public TimeSpan LastSent { get; set; }

    public int Failures { get; set; }

    /// <summary>The node that answered, set before <see cref="Completion"/> is.</summary>
    public (string Address, int Threads) Finisher { get; set; }
}
