using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Head;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Cluster.Workers;
using NetResilience.Networks;

namespace NetResilience.Cluster;

/// <summary>A member of a cluster: the head, or a worker that joins it.</summary>
public sealed class ClusterNode
{
    private static readonly TimeSpan LeastRejoinWait = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(3);

    private readonly NodeOptions _options;
    private readonly AkkaSettings _settings;
    private readonly SolverThreads _threads;
    private readonly string _processId = Guid.NewGuid().ToString("N");
    private long? _cutOffAt;

    private ClusterNode(NodeOptions options, SolverThreads threads)
    {
        _options = options;
        _settings = new AkkaSettings(options.Connection);
        _threads = threads;
    }

    private string OwnBuild => _options.Build ?? Build.Current;

    /// <summary>
    /// Serves until <paramref name="stop"/> fires or an operator removes the node. A worker that is cut
    /// off joins again by itself, for <see cref="ConnectionOptions.Wait"/> or a minute, whichever is longer.
    /// </summary>
    /// <exception cref="ClusterException">
    /// The port is taken, or the head is unreachable or of another version.
    /// </exception>
    /// <exception cref="InputException">An option or file is faulty.</exception>
    public static async Task RunAsync(NodeOptions options, CancellationToken stop)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Threads);
        using var threads = new SolverThreads(options.Threads);
        var node = new ClusterNode(options, threads);
        try
        {
            while (true)
            {
                NodeExit exit = await node.RunActorSystemAsync(stop).ConfigureAwait(false);
                if (exit != NodeExit.CutOff)
                    return;
                if (options.Join is null)
                    throw new ClusterException("the head was removed from its own cluster");
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Stopping is what was asked for.
        }
    }

    // Akka never takes a removed member back, so each joining is a new actor system.
    private async Task<NodeExit> RunActorSystemAsync(CancellationToken stop)
    {
        TimeSpan waitLeft = WaitLeft();
        IPEndPoint? listen = _options.Listen?.Resolve();
        IPEndPoint? advertise = _options.Advertise?.Resolve();
        if (listen is not null)
            _settings.RequireProtection(listen);
        if (advertise is not null)
            _settings.RequireProtection(advertise);

        IPEndPoint? head = null;
        IPAddress? towardsHead = null;
        if (_options.Join is { } join)
        {
            (head, towardsHead) = await HeadConnection
                .ReachAsync(join, _settings, waitLeft, stop)
                .ConfigureAwait(false);
        }

        listen ??= towardsHead is null ? Endpoint.DefaultHead.Resolve() : new IPEndPoint(towardsHead, 0);
        advertise ??= new IPEndPoint(AddressToAdvertise(listen.Address, towardsHead), listen.Port);

        ActorSystem system = Start(listen, advertise);
        try
        {
            if (head is not null)
            {
                bool mayJoin = await HeadConnection
                    .GreetAsync(system, head, _settings, new Hello(_processId), OwnBuild, stop)
                    .ConfigureAwait(false);
                if (!mayJoin)
                    return NodeExit.Dismissed;
            }

            return await ServeAsync(system, head, stop).ConfigureAwait(false);
        }
        catch (HeadSilentException) when (_cutOffAt is not null && waitLeft > TimeSpan.Zero)
        {
            return NodeExit.CutOff;
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }

    // How much longer to keep calling the head.
    private TimeSpan WaitLeft()
    {
        if (_cutOffAt is null)
            return _settings.Wait;
        TimeSpan wait = _settings.Wait > LeastRejoinWait ? _settings.Wait : LeastRejoinWait;
        return wait - Stopwatch.GetElapsedTime(_cutOffAt.Value);
    }

    private static IPAddress AddressToAdvertise(IPAddress listen, IPAddress? towardsHead)
    {
        bool listensEverywhere = listen.Equals(IPAddress.Any) || listen.Equals(IPAddress.IPv6Any);
        if (!listensEverywhere)
            return listen;
        return towardsHead ?? new Endpoint(Dns.GetHostName(), 0).Resolve().Address;
    }

    private ActorSystem Start(IPEndPoint listen, IPEndPoint advertise)
    {
        try
        {
            // A trial bind fails at once. Akka's own would take seconds to fail, and hide the cause.
            using (var trial = new Socket(listen.AddressFamily, SocketType.Stream, ProtocolType.Tcp))
                trial.Bind(listen);
            return _settings.StartMember(listen, advertise, isHead: _options.Join is null);
        }
        catch (Exception fault) when (fault.GetBaseException() is SocketException cause)
        {
            throw new ClusterException(
                $"cannot listen on {listen}: {cause.Message}; choose another address with {new FieldName("listen")}",
                cause
            );
        }
    }

    private async Task<NodeExit> ServeAsync(ActorSystem system, IPEndPoint? head, CancellationToken stop)
    {
        var cluster = Akka.Cluster.Cluster.Get(system);
        string address = AkkaSettings.Describe(cluster.SelfAddress);
        ICanTell registry = head is null ? StartRegistry(system) : HeadConnection.RegistryAt(system, head);
        cluster.Join(head is null ? cluster.SelfAddress : AkkaSettings.AddressOf(head, system));
        IActorRef gateway = StartWorkers(system, address, isHead: head is null);

        bool wasReady = false;
        Action onReady = () =>
        {
            wasReady = true;
            _cutOffAt = null;
            _options.OnReady?.Invoke(Endpoint.TryParse(address)!.Value);
        };
        NodeExit exit = await MonitorAsync(system, registry, gateway, onReady, stop).ConfigureAwait(false);

        Task stopping = gateway.Ask(new StopServing(), TimeSpan.FromSeconds(1), CancellationToken.None);
        await IgnoreFailureAsync(stopping).ConfigureAwait(false);
        if (exit == NodeExit.Dismissed)
        {
            if (head is not null && !cluster.IsTerminated)
            {
                Task leaving = cluster.LeaveAsync(CancellationToken.None);
                await IgnoreFailureAsync(leaving.WaitAsync(LeaveTimeout, CancellationToken.None)).ConfigureAwait(false);
            }

            return NodeExit.Dismissed;
        }

        if (!wasReady && _cutOffAt is null)
        {
            throw new ClusterException(
                $"the head answered, but this node did not become a member; other nodes must be able to reach it "
                    + $"at {address} (see {new FieldName("listen")} and {new FieldName("advertise")})"
            );
        }

        if (wasReady)
            _options.OnNotice?.Invoke("out of touch with the head; joining again");
        _cutOffAt ??= Stopwatch.GetTimestamp();
        return NodeExit.CutOff;
    }

    private IActorRef StartRegistry(ActorSystem system)
    {
        string build = OwnBuild;
        Tuning tuning = _settings.Tuning;
        Action<string> onNotice = _options.OnNotice ?? (_ => { });
        return system.ActorOf(Props.Create(() => new ClusterRegistry(build, tuning, onNotice)), ClusterRegistry.Name);
    }

    // Starts the node's shard region and its gateway, and returns the gateway.
    private IActorRef StartWorkers(ActorSystem system, string address, bool isHead)
    {
        Tuning tuning = _settings.Tuning;
        string shard = $"{(uint)Akka.Cluster.Cluster.Get(system).SelfUniqueAddress.Uid:x8}";
        var resources = new WorkerResources(_threads, _options.Catalog, new WorkCache(tuning.CacheBytes / 2));
        IActorRef region = WorkerRegion.StartSharded(system, resources, shard, isHead);
        return system.ActorOf(Props.Create(() => new Gateway(resources, region, address, shard, tuning)), Gateway.Name);
    }

    // Reports to the head until the node is stopped, dismissed or cut off.
    private async Task<NodeExit> MonitorAsync(
        ActorSystem system,
        ICanTell registry,
        IActorRef gateway,
        Action onReady,
        CancellationToken stop
    )
    {
        Tuning tuning = _settings.Tuning;
        var exit = new TaskCompletionSource<NodeExit>(TaskCreationOptions.RunContinuationsAsynchronously);
        var monitor = Props.Create(() => new NodeMonitor(registry, gateway, _processId, exit, onReady, tuning));
        system.ActorOf(monitor, NodeMonitor.Name);
        system.RegisterOnTermination(() => exit.TrySetResult(NodeExit.CutOff));
        using (stop.Register(() => exit.TrySetResult(NodeExit.Dismissed)))
            return await exit.Task.ConfigureAwait(false);
    }

    // For the steps of an orderly exit. If one fails, the other nodes still detect that this one is gone.
    private static async Task IgnoreFailureAsync(Task step) =>
        await step.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
