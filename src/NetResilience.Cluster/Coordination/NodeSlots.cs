namespace NetResilience.Cluster.Coordination;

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
