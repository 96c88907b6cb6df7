namespace NetResilience.Analyses.Work;

/// <summary>Runs tasks on the .NET thread pool, without actors: for single solves, and for use as a library.</summary>
public sealed class ThreadWorkPool(int threads, TaskCatalog? catalog = null) : IWorkPool
{
    private readonly TaskScheduler _scheduler = new ConcurrentExclusiveSchedulerPair(
        TaskScheduler.Default,
        threads
    ).ConcurrentScheduler;
    private readonly TaskCatalog _catalog = catalog ?? StandardTasks.Catalog;
    private readonly WorkCache _cache = new(WorkCache.DefaultLimit);

    /// <summary>See <see cref="WorkContext.Threads"/>. Above 1 for a job of one large solve.</summary>
    public int ThreadsPerTask { get; init; } = 1;

    public int Window => 16 * threads;

    public Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () => Run(item, cancellation),
            cancellation,
            TaskCreationOptions.RunContinuationsAsynchronously | TaskCreationOptions.HideScheduler,
            _scheduler
        );

    private byte[] Run(WorkItem item, CancellationToken cancellation)
    {
        try
        {
            var context = new WorkContext(item.Model, item.Model, _cache, cancellation) { Threads = ThreadsPerTask };
            return _catalog.Run(item.Kind, item.Payload, context);
        }
        catch (Exception cause) when (cause is not OperationCanceledException)
        {
            throw new TaskFailedException($"a task of kind '{item.Kind}' failed: {cause.Message}", cause);
        }
    }
}
