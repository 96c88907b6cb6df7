using MemoryPack;

namespace NetResilience.Cluster.Wire;

/// <summary>
/// Everything that this project sends between processes. A tag stands for each type, so no type name
/// travels. Changing a message needs a higher <see cref="Build.Protocol"/>; the first two never change,
/// so that any two releases can tell each other that they differ.
/// </summary>
[MemoryPackable]
[MemoryPackUnion(0, typeof(Hello))]
[MemoryPackUnion(1, typeof(Welcome))]
[MemoryPackUnion(2, typeof(Fragment))]
[MemoryPackUnion(3, typeof(MessageBatch))]
[MemoryPackUnion(10, typeof(Ping))]
[MemoryPackUnion(11, typeof(Pong))]
[MemoryPackUnion(12, typeof(RunTask))]
[MemoryPackUnion(13, typeof(TaskDone))]
[MemoryPackUnion(14, typeof(TaskFailed))]
[MemoryPackUnion(15, typeof(DropTask))]
[MemoryPackUnion(16, typeof(NeedModel))]
[MemoryPackUnion(17, typeof(ModelChunk))]
[MemoryPackUnion(18, typeof(JobEnded))]
[MemoryPackUnion(19, typeof(NodeStopping))]
[MemoryPackUnion(30, typeof(JobReport))]
[MemoryPackUnion(31, typeof(NodeList))]
[MemoryPackUnion(32, typeof(NodeReport))]
[MemoryPackUnion(33, typeof(MembershipReply))]
[MemoryPackUnion(40, typeof(GetStatus))]
[MemoryPackUnion(41, typeof(StatusReply))]
[MemoryPackUnion(42, typeof(GetEvents))]
[MemoryPackUnion(43, typeof(EventsReply))]
[MemoryPackUnion(44, typeof(CancelJob))]
[MemoryPackUnion(45, typeof(RemoveNode))]
[MemoryPackUnion(46, typeof(CommandReply))]
internal partial interface IWireMessage;

/// <param name="ProcessId">Stays the same when a node joins again.</param>
[MemoryPackable]
internal sealed partial record Hello(string ProcessId) : IWireMessage;

/// <param name="IsDismissed">An operator has removed the caller, which must not join again.</param>
[MemoryPackable]
internal sealed partial record Welcome(string Build, bool IsDismissed) : IWireMessage;

/// <summary>A piece of a message that is too large for one frame.</summary>
[MemoryPackable]
internal sealed partial record Fragment(Guid MessageId, int Index, int Count, byte[] Bytes) : IWireMessage;

/// <summary>Several messages in one frame. Each stays encoded, so that no message nests without end.</summary>
[MemoryPackable]
internal sealed partial record MessageBatch(byte[][] Messages) : IWireMessage;

// Between a job's coordinator and a node's gateway. Each knows the other as the sender.

[MemoryPackable]
internal sealed partial record Ping(long Number) : IWireMessage;

/// <param name="Held">
/// The job's tasks that the node has and has not answered. Any other that was sent before the ping is lost.
/// </param>
[MemoryPackable]
internal sealed partial record Pong(long Number, string Address, int Threads, long[] Held) : IWireMessage;

[MemoryPackable]
internal sealed partial record RunTask(long Id, string ModelHash, string Kind, byte[] Payload, int? Affinity)
    : IWireMessage;

[MemoryPackable]
internal sealed partial record TaskDone(long Id, byte[] Result) : IWireMessage;

[MemoryPackable]
internal sealed partial record TaskFailed(long Id, string Cause) : IWireMessage;

[MemoryPackable]
internal sealed partial record DropTask(long Id) : IWireMessage;

[MemoryPackable]
internal sealed partial record NeedModel(string Hash, int Offset) : IWireMessage;

[MemoryPackable]
internal sealed partial record ModelChunk(string Hash, int Offset, int TotalLength, byte[] Bytes) : IWireMessage;

/// <summary>Also sent to the head.</summary>
[MemoryPackable]
internal sealed partial record JobEnded : IWireMessage;

/// <summary>The node is stopping and will finish nothing more.</summary>
[MemoryPackable]
internal sealed partial record NodeStopping : IWireMessage;

// To the head's registry, each with its answer.

[MemoryPackable]
internal sealed partial record JobReport(JobInfo Job) : IWireMessage;

/// <param name="Gateways">The actor path of each node that takes tasks.</param>
[MemoryPackable]
internal sealed partial record NodeList(string[] Gateways, bool IsCancelled) : IWireMessage;

/// <param name="Uid">Akka's number for this incarnation of the node.</param>
[MemoryPackable]
internal sealed partial record NodeReport(string ProcessId, int Uid, NodeLoad Load) : IWireMessage;

[MemoryPackable]
internal sealed partial record MembershipReply(MembershipState Value) : IWireMessage;

internal enum MembershipState
{
    /// <summary>Up, and in the <see cref="NodeList"/> if it has threads.</summary>
    Member,

    Joining,

    /// <summary>Not yet known to the head, or marked down.</summary>
    Unknown,

    /// <summary>An operator told it to stop.</summary>
    Dismissed,
}

[MemoryPackable]
internal sealed partial record GetStatus : IWireMessage;

[MemoryPackable]
internal sealed partial record StatusReply(MemberInfo[] Members, JobInfo[] Jobs) : IWireMessage;

[MemoryPackable]
internal sealed partial record GetEvents(long After) : IWireMessage;

[MemoryPackable]
internal sealed partial record EventsReply(ClusterEventInfo[] Events) : IWireMessage;

[MemoryPackable]
internal sealed partial record CancelJob(string Id) : IWireMessage;

/// <param name="Address">Null for every node, the head included.</param>
/// <param name="AtOnce">Marks it down, without waiting for it to leave.</param>
[MemoryPackable]
internal sealed partial record RemoveNode(string? Address, bool AtOnce) : IWireMessage;

/// <param name="Refusal">Null if the command was accepted.</param>
[MemoryPackable]
internal sealed partial record CommandReply(string? Refusal) : IWireMessage;
