using Akka.Actor;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;

namespace NetResilience.Cluster.Coordination;

/// <summary>What a coordinator is told about its job.</summary>
/// <param name="Registry">The head's registry, or null if the only node is <paramref name="LocalGateway"/>.</param>
/// <param name="OnThreads">Called when the number of threads that serve the job changes.</param>
internal sealed record JobSetup(
    string Id,
    string Name,
    ICanTell? Registry,
    IActorRef? LocalGateway,
    Action<int> OnThreads,
    Action<string> OnNotice
);

/// <summary>The analysis no longer wants this task.</summary>
internal sealed record Withdraw(long Id);

/// <summary>Ends the job on every node. The answer is each node's <see cref="NodeShare"/>.</summary>
internal sealed record CloseJob;

/// <summary>
/// Owns one job: hands its tasks to nodes, and gives each exactly one outcome whatever is lost, repeated or late.
/// It judges nodes by their answers to its own pings, so work goes on while the cluster is still agreeing on
/// which nodes are gone.
/// </summary>
internal sealed class Coordinator : TickingActor
{
    public const int MaxAttempts = 3;

    private static readonly TimeSpan WaitingNoticeDelay = TimeSpan.FromSeconds(3);

    private readonly JobSetup _job;
    private readonly Schedule _schedule = new();
    private readonly ModelSource _models = new();
    private readonly Dictionary<IActorRef, Peer> _peers = [];
    private readonly Dictionary<NodeSlots, Peer> _peerOfNode = [];
    private readonly Outbox _outbox = new(Context.Self);
    private string[] _gatewayPaths = [];
    private long _ping;
    private long _tasksDone;
    private TimeSpan _headHeard;
    private TimeSpan _lastServed;
    private bool _saidWaiting;
    private Exception? _fatal;

    public Coordinator(JobSetup job, Tuning tuning)
        : base(tuning)
    {
        _job = job;
        Receive<OpenTask>(Submit);
        Receive<Withdraw>(withdraw => Close(_schedule.Find(withdraw.Id), finisher: null));
        Receive<CloseJob>(_ => EndJob());
        Receive<FlushOutbox>(_ => _outbox.Flush());
        Receive<NodeList>(OnNodeList);
        Receive<IWireMessage>(FromNode);
    }

    protected override void OnTick()
    {
        if (_fatal is not null)
            return;
        if (_job.Registry is not null && Now - _headHeard > Tuning.HeadSilence)
        {
            Fail(new ClusterException($"the head has not answered for {Tuning.HeadSilence.TotalSeconds} seconds"));
            return;
        }

        LoseSilentNodes();
        ReportToHead();
        PingNodes();
        Dispatch();
        CopyStragglers();
        SayIfWaiting();
    }

    protected override void PostStop() => Fail(new ClusterException("the job's coordinator has stopped"));

    private void LoseSilentNodes()
    {
        foreach (Peer silent in _peerOfNode.Values.Where(peer => Now - peer.LastHeard > Tuning.NodeSilence).ToList())
            Lose(silent, "has stopped answering");
    }

    private void ReportToHead()
    {
        if (_job.Registry is null)
            return;
        var info = new JobInfo(_job.Id, _job.Name, Environment.MachineName, _tasksDone, _schedule.Open.Count);
        _job.Registry.Tell(new JobReport(info), Self);
    }

    private void PingNodes()
    {
        _ping++;
        foreach (Peer peer in _peerOfNode.Values)
            _outbox.Post(peer.Gateway, new Ping(_ping));
        PingNewcomers(_gatewayPaths);
        if (_peerOfNode.Count == 0)
            _job.LocalGateway?.Tell(new Ping(_ping));
    }

    private void Submit(OpenTask task)
    {
        if (_fatal is not null)
        {
            task.Completion.TrySetException(_fatal);
            return;
        }

        _models.Hold(task.Item.Model);
        _schedule.Add(task);
        Dispatch();
    }

    private void OnNodeList(NodeList nodes)
    {
        _headHeard = Now;
        if (nodes.IsCancelled)
            Fail(new JobCancelledException());
        PingNewcomers(nodes.Gateways.Except(_gatewayPaths));
        _gatewayPaths = nodes.Gateways;
    }

    private void PingNewcomers(IEnumerable<string> gateways)
    {
        foreach (string path in gateways.Except(_peerOfNode.Values.Select(peer => peer.Path)))
            Context.ActorSelection(path).Tell(new Ping(_ping));
    }

    private void FromNode(IWireMessage frame)
    {
        if (frame is Pong first && !_peers.ContainsKey(Sender))
            _peers.Add(Sender, new Peer(Sender, first.Address, first.Threads));
        if (!_peers.TryGetValue(Sender, out Peer? peer))
            return;
        peer.LastHeard = Now;
        foreach (IWireMessage message in peer.FrameReader.Open(frame))
            Handle(peer, message);
        Dispatch();
    }

    private void Handle(Peer peer, IWireMessage message)
    {
        switch (message)
        {
            case Pong { Threads: > 0 } pong:
                NodeSlots node = peer.Node ?? Admit(peer);
                _schedule.Reconcile(node, pong.Number, pong.Held);
                break;
            case TaskDone done when _schedule.Find(done.Id) is { } task:
                task.Finisher = (peer.Address, peer.Threads);
                task.Completion.TrySetResult(done.Result);
                Close(task, peer);
                break;
            case TaskFailed failure:
                OnTaskFailed(peer, failure);
                break;
            case NeedModel request:
                ModelChunk? chunk = _models.Chunk(request);
                if (chunk is not null)
                    _outbox.Post(peer.Gateway, chunk);
                break;
            case NodeStopping when peer.Node is not null:
                Lose(peer, "has left");
                break;
        }
    }

    private NodeSlots Admit(Peer peer)
    {
        var node = new NodeSlots(peer.Threads);
        peer.Node = node;
        _peerOfNode.Add(node, peer);
        _schedule.AddNode(node);
        _job.OnThreads(_schedule.Threads);
        if (_saidWaiting)
            _job.OnNotice($"node {peer.Address} is here; the job goes on");
        _saidWaiting = false;
        return node;
    }

    private void Lose(Peer peer, string what)
    {
        _job.OnNotice($"node {peer.Address} {what}; its tasks go to the others");
        _schedule.RemoveNode(peer.Node!);
        _peerOfNode.Remove(peer.Node!);
        peer.Node = null;
        _job.OnThreads(_schedule.Threads);
    }

    private void OnTaskFailed(Peer peer, TaskFailed failure)
    {
        if (peer.Node is null)
            return;
        bool wasHeld = _schedule.TakeBack(peer.Node, failure.Id);
        if (!wasHeld)
            return;
        OpenTask task = _schedule.Find(failure.Id)!;
        task.Failures++;
        if (task.Failures < MaxAttempts)
            return;
        string message =
            $"a task of kind '{task.Item.Kind}' failed {MaxAttempts} times, "
            + $"last on node {peer.Address}: {failure.Cause}";
        task.Completion.TrySetException(new TaskFailedException(message));
        Close(task, finisher: null);
    }

    private void Close(OpenTask? task, Peer? finisher)
    {
        if (task is null)
            return;
        _schedule.Close(task, finisher is null ? null : Now);
        _models.Release(task.Item.Model);
        foreach (NodeSlots holder in task.Holders.Where(holder => holder != finisher?.Node))
            _outbox.Post(_peerOfNode[holder].Gateway, new DropTask(task.Id));
        if (finisher is not null)
        {
            finisher.TasksDone++;
            _tasksDone++;
        }
    }

    private void Dispatch()
    {
        foreach ((OpenTask task, NodeSlots node) in _schedule.AssignWaiting(Now, _ping))
            Send(task, node);
    }

    private void CopyStragglers()
    {
        foreach ((OpenTask task, NodeSlots node) in _schedule.AssignStragglers(Now, _ping))
            Send(task, node);
    }

    private void Send(OpenTask task, NodeSlots node)
    {
        WorkItem item = task.Item;
        var message = new RunTask(task.Id, item.Model.Hash, item.Kind, item.Payload, item.Affinity);
        _outbox.Post(_peerOfNode[node].Gateway, message);
    }

    private void SayIfWaiting()
    {
        if (_peerOfNode.Count > 0 || _schedule.Open.Count == 0)
            _lastServed = Now;
        if (_saidWaiting || Now - _lastServed < WaitingNoticeDelay)
            return;
        _saidWaiting = true;
        _job.OnNotice(
            _gatewayPaths.Length == 0
                ? "waiting: the cluster has no worker thread; the job goes on when a node joins"
                : "waiting: no worker answers; the job goes on when one does, or when a node joins"
        );
    }

    private void Fail(Exception cause)
    {
        _fatal ??= cause;
        foreach (OpenTask task in _schedule.Open.ToList())
        {
            task.Completion.TrySetException(_fatal);
            _schedule.Close(task, finishedAt: null);
        }
    }

    private void EndJob()
    {
        foreach (Peer peer in _peerOfNode.Values)
            _outbox.Post(peer.Gateway, new JobEnded());
        _outbox.Flush();
        _job.Registry?.Tell(new JobEnded(), Self);
        IEnumerable<NodeShare> shares = _peers.Values.Select(peer => peer.Share);
        Sender.Tell(shares.OrderBy(share => share.Address, StringComparer.Ordinal).ToArray());
        Context.Stop(Self);
    }

    /// <summary>
    /// One incarnation of a node. It is kept after it is lost, since its late results are as good as any.
    /// </summary>
    private sealed class Peer(IActorRef gateway, string address, int threads)
    {
        public IActorRef Gateway => gateway;

        public string Path { get; } = gateway.Path.ToString();

        public string Address => address;

        public int Threads => threads;

        public FrameReader FrameReader { get; } = new();

        /// <summary>Null while it gets no tasks.</summary>
        public NodeSlots? Node { get; set; }

        public TimeSpan LastHeard { get; set; }

        public long TasksDone { get; set; }

        public NodeShare Share => new(address, threads, TasksDone);
    }
}
