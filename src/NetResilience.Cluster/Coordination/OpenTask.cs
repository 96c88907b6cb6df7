using NetResilience.Analyses.Work;

namespace NetResilience.Cluster.Coordination;

/// <summary>A task that an analysis is waiting for. Its id is never used again, so a late reply cannot be taken for another's.</summary>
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

/// <summary>A node, as the schedule sees it.</summary>
internal sealed class NodeSlots(int threads)
{
    public int Threads => threads;

    /// <summary>The tasks that it has, each with the number of the last ping before it was sent.</summary>
    public Dictionary<long, long> Held { get; } = [];

    /// <summary>Waiting tasks whose affinity is to this node, oldest first.</summary>
    public PriorityQueue<long, long> Waiting { get; } = new();

    /// <summary>One task waits behind each running one, so that no thread idles while a reply travels.</summary>
    public bool HasRoom => Held.Count < 2 * threads;

    public bool HasIdleThread => Held.Count < threads;

    public double Load => (double)Held.Count / threads;
}
