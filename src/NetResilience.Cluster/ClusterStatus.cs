using MemoryPack;

namespace NetResilience.Cluster;

/// <summary>What a node last told the head about itself.</summary>
[MemoryPackable]
public sealed partial record NodeLoad
{
    public int Threads { get; init; }

    public long TasksDone { get; init; }

    /// <summary>Running or queued.</summary>
    public int TasksHeld { get; init; }

    public int ModelsHeld { get; init; }

    /// <summary>Transfers of a model since the node joined.</summary>
    public int ModelsReceived { get; init; }

    /// <summary>Of models and cached solver state.</summary>
    public long CacheBytes { get; init; }

    /// <summary>The shard that the node hosts; null until it has one, and so can take tasks.</summary>
    public string? Shard { get; init; }

    /// <summary>Worker entities in that shard.</summary>
    public int Entities { get; init; }
}

/// <param name="Status">Akka's member status in lower case, or <c>unreachable</c>.</param>
[MemoryPackable]
public sealed partial record MemberInfo(string Address, string Status, bool IsHead, NodeLoad Load);

/// <param name="Host">The submitter's machine.</param>
/// <param name="TasksOpen">Submitted and not yet finished.</param>
[MemoryPackable]
public sealed partial record JobInfo(string Id, string Name, string Host, long TasksDone, int TasksOpen);

/// <summary>A change in the cluster. The head numbers them from 1 and keeps the latest.</summary>
/// <param name="Kind">Such as <c>node-up</c> or <c>job-ended</c>.</param>
/// <param name="Subject">A node's address or a job's id.</param>
[MemoryPackable]
public sealed partial record ClusterEventInfo(long Number, DateTime Time, string Kind, string Subject);

public sealed record ClusterStatus(IReadOnlyList<MemberInfo> Members, IReadOnlyList<JobInfo> Jobs);

/// <summary>How many of a job's tasks a node finished first.</summary>
public sealed record NodeShare(string Address, int Threads, long Tasks);
