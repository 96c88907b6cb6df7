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

    private ClusterNode(NodeOptions options, SolverThreads threads) =>
        (_options, _settings, _threads) = (options, new AkkaSettings(options.Connection), threads);

    /// <summary>
    /// Serves until <paramref name="stop"/> fires or an operator removes the node. A worker that is cut
    /// off joins again by itself, for <see cref="ConnectionOptions.Wait"/> or a minute, whichever is longer.
    /// </summary>
    /// <exception cref="ClusterException">The port is taken, or the head is unreachable or of another version.</exception>
    /// <exception cref="InputException">An option or file is faulty.</exception>
    public static async Task RunAsync(NodeOptions options, CancellationToken stop)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Threads);
        using var threads = new SolverThreads(options.Threads);
        var node = new ClusterNode(options, threads);
        try
        {
            while (await node.RunActorSystemAsync(stop).ConfigureAwait(false) == NodeExit.CutOff)
            {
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
        TimeSpan waitLeft = _cutOffAt is { } since
            ? (_settings.Wait > LeastRejoinWait ? _settings.Wait : LeastRejoinWait) - Stopwatch.GetElapsedTime(since)
            : _settings.Wait;
        IPEndPoint? listen = _options.Listen?.Resolve(),
            advertise = _options.Advertise?.Resolve(),
            head = null;
        foreach (IPEndPoint own in new[] { listen, advertise }.OfType<IPEndPoint>())
            _settings.RequireProtection(own);
        IPAddress? towardsHead = null;
        if (_options.Join is { } join)
            (head, towardsHead) = await HeadConnection
                .ReachAsync(join, _settings, waitLeft, stop)
                .ConfigureAwait(false);
        listen ??= towardsHead is null ? Endpoint.DefaultHead.Resolve() : new IPEndPoint(towardsHead, 0);
        bool listensEverywhere = listen.Address.Equals(IPAddress.Any) || listen.Address.Equals(IPAddress.IPv6Any);
        advertise ??= new IPEndPoint(
            listensEverywhere ? towardsHead ?? new Endpoint(Dns.GetHostName(), 0).Resolve().Address : listen.Address,
            listen.Port
        );

        ActorSystem system = Start(listen, advertise);
        try
        {
            bool isWanted =
                head is null
                || await HeadConnection
                    .GreetAsync(system, head, _settings, new Hello(_processId), _options.Build ?? Build.Current, stop)
                    .ConfigureAwait(false);
            return isWanted ? await ServeAsync(system, head, stop).ConfigureAwait(false) : NodeExit.Dismissed;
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

    private ActorSystem Start(IPEndPoint listen, IPEndPoint advertise)
    {
        try
        {
            // Akka's own attempt would take seconds to fail, and bury the cause.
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
        (Tuning tuning, string build, Action<string> onNotice) = (
            _settings.Tuning,
            _options.Build ?? Build.Current,
            _options.OnNotice ?? (_ => { })
        );
        (string address, string processId) = (AkkaSettings.Describe(cluster.SelfAddress), _processId);
        string shard = $"{(uint)cluster.SelfUniqueAddress.Uid:x8}";
        var resources = new WorkerResources(_threads, _options.Catalog, new WorkCache(tuning.CacheBytes / 2));
        ICanTell registry = head is null
            ? system.ActorOf(Props.Create(() => new ClusterRegistry(build, tuning, onNotice)), ClusterRegistry.Name)
            : HeadConnection.RegistryAt(system, head);
        cluster.Join(head is null ? cluster.SelfAddress : AkkaSettings.AddressOf(head, system));
        IActorRef region = WorkerRegion.StartSharded(system, resources, shard, isHead: head is null);
        IActorRef gateway = system.ActorOf(
            Props.Create(() => new Gateway(resources, region, address, shard, tuning)),
            Gateway.Name
        );

        bool wasReady = false;
        Action onReady = () =>
        {
            (wasReady, _cutOffAt) = (true, null);
            _options.OnReady?.Invoke(Endpoint.TryParse(address)!.Value);
        };
        var exit = new TaskCompletionSource<NodeExit>(TaskCreationOptions.RunContinuationsAsynchronously);
        system.ActorOf(
            Props.Create(() => new NodeMonitor(registry, gateway, processId, exit, onReady, tuning)),
            "reporter"
        );
        system.RegisterOnTermination(() => exit.TrySetResult(NodeExit.CutOff));
        using (stop.Register(() => exit.TrySetResult(NodeExit.Dismissed)))
            await exit.Task.ConfigureAwait(false);

        await IgnoreFailureAsync(gateway.Ask(new StopServing(), TimeSpan.FromSeconds(1), CancellationToken.None))
            .ConfigureAwait(false);
        if (await exit.Task.ConfigureAwait(false) == NodeExit.Dismissed)
        {
            if (head is not null && !cluster.IsTerminated)
            {
                await IgnoreFailureAsync(
                        cluster.LeaveAsync(CancellationToken.None).WaitAsync(LeaveTimeout, CancellationToken.None)
                    )
                    .ConfigureAwait(false);
            }

            return NodeExit.Dismissed;
        }

        if (!wasReady && _cutOffAt is null)
        {
            throw new ClusterException(
                $"the head answered, but this node did not become a member; other nodes must be able to reach it at {address} (see {new FieldName("listen")} and {new FieldName("advertise")})"
            );
        }

        if (wasReady)
            onNotice("out of touch with the head; joining again");
        _cutOffAt ??= Stopwatch.GetTimestamp();
        return NodeExit.CutOff;
    }

    // Farewells are a courtesy: the others find out anyway.
    private static async Task IgnoreFailureAsync(Task farewell) =>
        await farewell.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
