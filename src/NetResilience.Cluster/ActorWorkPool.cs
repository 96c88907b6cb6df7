using System.Security.Cryptography;
using Akka.Actor;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Coordination;
using NetResilience.Cluster.Head;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Cluster.Workers;

namespace NetResilience.Cluster;

/// <summary>
/// One job's coordinator, with workers in this process or on a cluster. Its tasks throw
/// <see cref="ClusterException"/> once the head is lost or the job is cancelled. Thread-safe.
/// </summary>
public sealed class ActorWorkPool : IWorkPool, IAsyncDisposable
{
    private const int LongestName = 200;

    private readonly ActorSystem _system;
    private readonly IActorRef _coordinator;
    private readonly SolverThreads? _localThreads;
    private readonly Lazy<Task<IReadOnlyList<NodeShare>>> _closing;
    private long _lastId;
    private volatile int _threads;

    private ActorWorkPool(
        ActorSystem system,
        Tuning tuning,
        string name,
        ICanTell? registry,
        IActorRef? gateway,
        SolverThreads? localThreads,
        Action<string>? onNotice
    )
    {
        _system = system;
        _localThreads = localThreads;
        var job = new JobSetup(
            JobId,
            name[..Math.Min(name.Length, LongestName)],
            registry,
            gateway,
            threads => _threads = threads,
            onNotice ?? (_ => { })
        );
        _coordinator = system.ActorOf(Props.Create(() => new Coordinator(job, tuning)), "coordinator");
        _closing = new(CloseOnceAsync);
    }

    /// <summary>What <c>netres cluster jobs</c> calls this job.</summary>
    public string JobId { get; } = RandomNumberGenerator.GetHexString(8, lowercase: true);

    /// <summary>The threads that serve the job now; none until a node has answered.</summary>
    internal int Threads => _threads;

    /// <summary>Wide enough that the other threads stay busy while one result is late.</summary>
    public int Window => 128 + 16 * _threads;

    /// <summary>Runs the coordinator and the workers in this process, and opens no port.</summary>
    public static ActorWorkPool StartLocal(int threads, TaskCatalog? catalog = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        var settings = new AkkaSettings(new ConnectionOptions());
        ActorSystem system = settings.StartLocal();
        Tuning tuning = settings.Tuning;
        var resources = new WorkerResources(
            new SolverThreads(threads),
            catalog ?? StandardTasks.Catalog,
            new WorkCache(tuning.CacheBytes / 2)
        );
        IActorRef region = WorkerRegion.StartLocal(system, resources);
        IActorRef gateway = system.ActorOf(
            Props.Create(() => new Gateway(resources, region, "local", "local", tuning)),
            Gateway.Name
        );
        return new ActorWorkPool(system, tuning, "", registry: null, gateway, resources.Threads, onNotice: null);
    }

    /// <param name="name">Shown to operators.</param>
    /// <param name="onNotice">Called when a node is lost, or the job has to wait for one.</param>
    /// <exception cref="ClusterException">The head is unreachable or of another version.</exception>
    public static async Task<ActorWorkPool> ConnectAsync(
        Endpoint head,
        string name,
        ConnectionOptions? options = null,
        Action<string>? onNotice = null,
        CancellationToken cancellation = default
    )
    {
        var settings = new AkkaSettings(options ?? new ConnectionOptions());
        (ActorSystem system, ActorSelection registry) = await HeadConnection
            .CallAsync(head, settings, cancellation)
            .ConfigureAwait(false);
        return new ActorWorkPool(system, settings.Tuning, name, registry, gateway: null, localThreads: null, onNotice);
    }

    public Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation) => RunAsync(Open(item), cancellation);

    /// <summary>Ends the job, so that the nodes release what they hold for it, and returns who did the work.</summary>
    public Task<IReadOnlyList<NodeShare>> CloseAsync() => _closing.Value;

    public async ValueTask DisposeAsync() => await CloseAsync().ConfigureAwait(false);

    internal OpenTask Open(WorkItem item) => new(Interlocked.Increment(ref _lastId), item);

    internal async Task<byte[]> RunAsync(OpenTask task, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(_closing.IsValueCreated, this);
        if (task.Item.Payload.Length >= Framing.MaxBytes)
            throw new TaskFailedException($"a task of kind '{task.Item.Kind}' is larger than 1 GiB");

        // Hashing a large model is slow, so it is done here and not on the coordinator's thread.
        _ = task.Item.Model.Hash;
        _coordinator.Tell(task, ActorRefs.NoSender);
        using CancellationTokenRegistration withdrawal = cancellation.Register(() =>
        {
            if (task.Completion.TrySetCanceled(cancellation))
                _coordinator.Tell(new Withdraw(task.Id), ActorRefs.NoSender);
        });
        return await task.Completion.Task.ConfigureAwait(false);
    }

    private async Task<IReadOnlyList<NodeShare>> CloseOnceAsync()
    {
        NodeShare[] shares = await _coordinator
            .Ask<NodeShare[]>(new CloseJob(), TimeSpan.FromMinutes(1))
            .ConfigureAwait(false);
        await _system.Terminate().ConfigureAwait(false);
        _localThreads?.Dispose();
        return shares;
    }
}
