using NetResilience.Analyses.Work;
using NetResilience.Cluster;
using NetResilience.Reports;

namespace NetResilience.Jobs.Running;

/// <summary>
/// The work pool of one job, behind the job's journal: actors of its own, a share of a campaign's, or else one task at
/// a time on all the threads, which loads no actor system.
/// </summary>
internal sealed class JobPool(RunSettings settings, TaskCatalog catalog, JobListener listener) : IAsyncDisposable
{
    private ActorWorkPool? _actors;
    private WorkShare? _share;
    private JournalingWorkPool? _journal;

    public IWorkPool Pool
    {
        get => field ??= new ThreadWorkPool(1, catalog) { ThreadsPerTask = settings.Threads };
        private set;
    }

    public long TasksFromJournal => _journal?.Replayed ?? 0;

    /// <summary>Connects to the cluster of the settings, or else starts workers in this process.</summary>
    /// <param name="name">Shown to operators.</param>
    public async Task<ActorWorkPool> StartActorsAsync(string name, CancellationToken cancellation)
    {
        if (settings.Head is { } head)
        {
            _actors = await ActorWorkPool.ConnectAsync(head, name, settings.Connection, listener.OnNote, cancellation);
            listener.OnNote($"job {_actors.JobId} runs on {head}");
        }
        else
        {
            _actors = ActorWorkPool.StartLocal(settings.Threads, catalog);
        }

        Pool = _actors;
        return _actors;
    }

    public void Use(WorkShare share)
    {
        _share = share;
        Pool = share;
    }

    /// <param name="label">Begins each message.</param>
    public void OpenJournal(string path, string label)
    {
        _journal = new JournalingWorkPool(path, Pool);
        Pool = _journal;
        if (_journal.EarlierResults > 0)
            listener.OnNote($"{label}going on from {Names.Figure(_journal.EarlierResults)} finished tasks");
        if (_journal.IsFromAnotherBuild)
        {
            listener.OnWarning(
                $"{label}those tasks were solved by another version, "
                    + "so the last digits may differ from a run by this one alone"
            );
        }
    }

    /// <summary>Ends the job on its own actors, and says who did its work.</summary>
    public async Task<IReadOnlyList<NodeShare>> CloseAsync()
    {
        if (_share is not null)
            return _share.Nodes;
        if (_actors is null)
            return [new NodeShare("local", settings.Threads, 1)];

        IReadOnlyList<NodeShare> nodes = await _actors.CloseAsync();
        if (settings.Head is not null && nodes.Count > 0)
        {
            IEnumerable<string> shares = nodes.Select(node => $"{node.Address} {node.Tasks}");
            listener.OnNote($"tasks by node: {string.Join(", ", shares)}");
        }

        return nodes;
    }

    public async ValueTask DisposeAsync()
    {
        if (_actors is not null)
            await _actors.DisposeAsync();
        if (_journal is not null)
            await _journal.DisposeAsync();
    }
}
