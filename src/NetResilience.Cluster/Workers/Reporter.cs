using Akka.Actor;
using Akka.Remote;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;

namespace NetResilience.Cluster.Workers;

/// <summary>Why a node's actor system should end.</summary>
internal enum NodeFate
{
    Dismissed,

    /// <summary>The head is silent, or has marked this node down.</summary>
    CutOff,
}

/// <summary>Tells the head how its node is doing, and learns from the answers where the node stands.</summary>
internal sealed class Reporter : TickingActor
{
    private readonly IActorRef _gateway;
    private readonly TaskCompletionSource<NodeFate> _fate;
    private TimeSpan _lastWelcome;
    private bool _wasReady;

    public Reporter(
        ICanTell desk,
        IActorRef gateway,
        string processId,
        TaskCompletionSource<NodeFate> fate,
        Action onReady,
        Tuning tuning
    )
        : base(tuning)
    {
        (_gateway, _fate) = (gateway, fate);
        int uid = Akka.Cluster.Cluster.Get(Context.System).SelfUniqueAddress.Uid;
        Receive<NodeLoad>(load => desk.Tell(new NodeReport(processId, uid, load), Self));
        Receive<Standing>(standing => OnStanding(standing.Value, onReady));
        Receive<ThisActorSystemQuarantinedEvent>(_ => fate.TrySetResult(NodeFate.CutOff));
        Context.System.EventStream.Subscribe(Self, typeof(ThisActorSystemQuarantinedEvent));
    }

    protected override void OnTick()
    {
        _gateway.Tell(new GetLoad());
        if (Now - _lastWelcome > Tuning.HeadSilence)
            _fate.TrySetResult(NodeFate.CutOff);
    }

    private void OnStanding(NodeStanding standing, Action onReady)
    {
        if (standing is NodeStanding.Member or NodeStanding.Joining)
            _lastWelcome = Now;
        if (standing == NodeStanding.Dismissed)
            _fate.TrySetResult(NodeFate.Dismissed);
        else if (standing == NodeStanding.Stranger && _wasReady)
            _fate.TrySetResult(NodeFate.CutOff);
        else if (standing == NodeStanding.Member && !_wasReady)
            onReady();
        _wasReady |= standing == NodeStanding.Member;
    }
}
