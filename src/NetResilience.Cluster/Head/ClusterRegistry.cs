using Akka.Actor;
using Akka.Cluster;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Cluster.Workers;

namespace NetResilience.Cluster.Head;

/// <summary>
/// Runs on the head: tells jobs where the nodes are, answers operators, and marks down the nodes that stay
/// unreachable. The head's side of any split survives, however small; the other nodes join again.
/// </summary>
internal sealed class ClusterRegistry : TickingActor
{
    public const string Name = "desk";

    private static readonly TimeSpan DownAfter = TimeSpan.FromSeconds(3);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly EventLog _events;
    private readonly Dictionary<UniqueAddress, NodeReport> _reports = [];
    private readonly Dictionary<UniqueAddress, TimeSpan> _unreachableSince = [];
    private readonly Dictionary<IActorRef, (JobInfo Job, TimeSpan Heard)> _jobs = [];
    private readonly HashSet<string> _cancelledJobs = [];
    private readonly HashSet<string> _dismissedProcesses = [];
    private TimeSpan? _closingSince;

    public ClusterRegistry(string build, Tuning tuning, Action<string> onNotice)
        : base(tuning)
    {
        _events = new EventLog(tuning.Time, onNotice);
        Receive<Hello>(hello => Sender.Tell(new Welcome(build, _dismissedProcesses.Contains(hello.ProcessId))));
        Receive<NodeReport>(report => Sender.Tell(new MembershipReply(Register(report))));
        Receive<JobReport>(report => Sender.Tell(Register(report.Job)));
        Receive<JobEnded>(_ => EndJob(Sender, "job-ended"));
        Receive<GetStatus>(_ => Sender.Tell(Status()));
        Receive<GetEvents>(request => Sender.Tell(new EventsReply(_events.After(request.After))));
        Receive<CancelJob>(command => Sender.Tell(new CommandReply(Cancel(command.Id))));
        Receive<RemoveNode>(command => Sender.Tell(new CommandReply(Remove(command))));
        Receive<ClusterEvent.IClusterDomainEvent>(OnMembership);
    }

    protected override void PreStart()
    {
        _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.IReachabilityEvent)
        );
        base.PreStart();
    }

    protected override void OnTick()
    {
        DownUnreachableNodes();
        EndSilentJobs();
    }

    private void DownUnreachableNodes()
    {
        foreach ((UniqueAddress node, TimeSpan since) in _unreachableSince.ToList())
        {
            if (Now - since < DownAfter)
                continue;
            _cluster.Down(node.Address);
            _unreachableSince.Remove(node);
        }
    }

    private void EndSilentJobs()
    {
        foreach ((IActorRef coordinator, (_, TimeSpan heard)) in _jobs.ToList())
        {
            if (Now - heard > Tuning.HeadSilence)
                EndJob(coordinator, "job-lost");
        }
    }

    private void OnMembership(ClusterEvent.IClusterDomainEvent change)
    {
        switch (change)
        {
            case ClusterEvent.UnreachableMember { Member: var member }
                when member.UniqueAddress != _cluster.SelfUniqueAddress && member.Status < MemberStatus.Exiting:
                _unreachableSince.TryAdd(member.UniqueAddress, Now);
                _events.Add("node-unreachable", AkkaSettings.Describe(member.Address));
                break;
            case ClusterEvent.ReachableMember { Member: var member }
                when _unreachableSince.ContainsKey(member.UniqueAddress):
                _unreachableSince.Remove(member.UniqueAddress);
                _events.Add("node-reachable", AkkaSettings.Describe(member.Address));
                break;
            case ClusterEvent.IMemberEvent { Member: var member }:
                _events.Add($"node-{NameOf(member.Status)}", AkkaSettings.Describe(member.Address));
                if (member.Status == MemberStatus.Removed)
                {
                    _reports.Remove(member.UniqueAddress);
                    _unreachableSince.Remove(member.UniqueAddress);
                }

                break;
        }
    }

    private MembershipState Register(NodeReport report)
    {
        Address address = Sender.Path.Address.HasGlobalScope ? Sender.Path.Address : _cluster.SelfAddress;
        var node = new UniqueAddress(address, report.Uid);
        if (_dismissedProcesses.Contains(report.ProcessId) || MustShutDown(node))
            return MembershipState.Dismissed;
        Member? known = _cluster.State.Members.FirstOrDefault(member => member.UniqueAddress == node);
        if (known is null || known.Status == MemberStatus.Down)
            return MembershipState.Unknown;

        _reports[node] = report;
        bool isReady = report.Load.Shard is not null || report.Load.Threads == 0;
        return known.Status == MemberStatus.Up && isReady ? MembershipState.Member : MembershipState.Joining;
    }

    // When the whole cluster stops, the head goes last, once the others have had time to hear of it.
    private bool MustShutDown(UniqueAddress node)
    {
        if (_closingSince is null)
            return false;
        if (node != _cluster.SelfUniqueAddress)
            return true;
        return _cluster.State.Members.Count == 1 || Now - _closingSince >= DownAfter;
    }

    private NodeList Register(JobInfo job)
    {
        if (!_jobs.ContainsKey(Sender))
            _events.Add("job-started", job.Id);
        _jobs[Sender] = (job, Now);
        IEnumerable<Member> serving = _cluster.State.Members.Where(member =>
            member.Status == MemberStatus.Up && LoadOf(member).Shard is not null
        );
        return new NodeList([.. serving.Select(GatewayPath)], _cancelledJobs.Contains(job.Id));
    }

    private void EndJob(IActorRef coordinator, string kind)
    {
        if (_jobs.Remove(coordinator, out (JobInfo Job, TimeSpan) entry))
            _events.Add(kind, entry.Job.Id);
    }

    private StatusReply Status()
    {
        MemberInfo[] members = [.. _cluster.State.Members.Select(Describe)];
        JobInfo[] jobs = [.. _jobs.Values.Select(entry => entry.Job)];
        return new StatusReply(members, jobs);
    }

    private MemberInfo Describe(Member member)
    {
        string status = _unreachableSince.ContainsKey(member.UniqueAddress) ? "unreachable" : NameOf(member.Status);
        bool isHead = member.UniqueAddress == _cluster.SelfUniqueAddress;
        return new MemberInfo(AkkaSettings.Describe(member.Address), status, isHead, LoadOf(member));
    }

    // Returns why the command is refused, or null.
    private string? Cancel(string id)
    {
        if (_cancelledJobs.Contains(id))
            return null;
        if (_jobs.Values.All(entry => entry.Job.Id != id))
            return $"no job has the id '{id}'; 'netres cluster jobs' lists them";
        _cancelledJobs.Add(id);
        _events.Add("job-cancelled", id);
        return null;
    }

    // Returns why the command is refused, or null.
    private string? Remove(RemoveNode command)
    {
        if (command.Address is null)
        {
            _closingSince ??= Now;
            return null;
        }

        Member? target = _cluster.State.Members.FirstOrDefault(member =>
            AkkaSettings.Describe(member.Address) == command.Address
        );
        if (target is null)
            return $"no node has the address {command.Address}; 'netres cluster show' lists them";
        if (target.UniqueAddress == _cluster.SelfUniqueAddress)
            return $"{command.Address} is the head, which the cluster cannot do without; stop all the nodes instead";
        if (_reports.TryGetValue(target.UniqueAddress, out NodeReport? report))
            _dismissedProcesses.Add(report.ProcessId);
        else if (!command.AtOnce)
            return $"{command.Address} is still joining; try again in a moment";
        if (command.AtOnce)
            _cluster.Down(target.Address);
        return null;
    }

    private NodeLoad LoadOf(Member member) => _reports.GetValueOrDefault(member.UniqueAddress)?.Load ?? new NodeLoad();

    private static string GatewayPath(Member member) =>
        (new RootActorPath(member.Address) / "user" / Gateway.Name).ToString();

    private static string NameOf(MemberStatus status) => status.ToString().ToLowerInvariant();
}
