using Akka.Actor;
using Akka.Remote;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;

namespace NetResilience.Cluster.Workers;

/// <summary>Why a node's actor system should end.</summary>
internal enum NodeExit
{
    Dismissed,

    /// <summary>The head is silent, or has marked this node down.</summary>
    CutOff,
}

/// <summary>Reports its node's load to the head, and detects when the node is ready, dismissed or cut off.</summary>
internal sealed class NodeMonitor : TickingActor
{
    public const string Name = "reporter";

    private readonly IActorRef _gateway;
    private readonly TaskCompletionSource<NodeExit> _exit;
    private TimeSpan _lastConfirmed;
    private bool _wasReady;

    public NodeMonitor(
        ICanTell registry,
        IActorRef gateway,
        string processId,
        TaskCompletionSource<NodeExit> exit,
        Action onReady,
        Tuning tuning
    )
        : base(tuning)
    {
        _gateway = gateway;
        _exit = exit;
        int uid = Akka.Cluster.Cluster.Get(Context.System).SelfUniqueAddress.Uid;
        Receive<NodeLoad>(load => registry.Tell(new NodeReport(processId, uid, load), Self));
        Receive<MembershipReply>(reply => OnMembership(reply.Value, onReady));
        Receive<ThisActorSystemQuarantinedEvent>(_ => exit.TrySetResult(NodeExit.CutOff));
        Context.System.EventStream.Subscribe(Self, typeof(ThisActorSystemQuarantinedEvent));
    }

    protected override void OnTick()
    {
        _gateway.Tell(new GetLoad());
        if (Now - _lastConfirmed > Tuning.HeadSilence)
            _exit.TrySetResult(NodeExit.CutOff);
    }

    private void OnMembership(MembershipState state, Action onReady)
    {
        if (state is MembershipState.Member or MembershipState.Joining)
            _lastConfirmed = Now;
        if (state == MembershipState.Dismissed)
            _exit.TrySetResult(NodeExit.Dismissed);
        else if (state == MembershipState.Unknown && _wasReady)
            _exit.TrySetResult(NodeExit.CutOff);
        else if (state == MembershipState.Member && !_wasReady)
            onReady();
        _wasReady |= state == MembershipState.Member;
    }
}
