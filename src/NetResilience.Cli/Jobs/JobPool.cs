using System.Text.Json.Nodes;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Reports;

namespace NetResilience.Cli.Jobs;

/// <summary>The work pool of one job, behind the job's journal: actors of its own, or a share of a campaign's.</summary>
internal sealed class JobPool(RunSettings settings) : IAsyncDisposable
{
    private ActorWorkPool? _actors;
    private WorkShare? _share;
    private JournalingWorkPool? _journal;

    public IWorkPool Pool =>
        (IWorkPool?)_journal
        ?? (IWorkPool?)_share
        ?? _actors
        ?? (field ??= new ThreadWorkPool(1) { ThreadsPerTask = settings.Threads });

    /// <summary>Connects to the cluster of the <paramref name="settings"/>, or else starts workers in this process.</summary>
    /// <param name="name">Shown to operators.</param>
    public static async Task<ActorWorkPool> StartActorsAsync(
        RunSettings settings,
        string name,
        CancellationToken interruption
    )
    {
        if (settings.Head is not { } head)
            return ActorWorkPool.StartLocal(settings.Threads);
        ActorWorkPool actors = await ActorWorkPool.ConnectAsync(
            head,
            name,
            settings.Connection,
            Messages.Note,
            interruption
        );
        Messages.Note($"job {actors.JobId} runs on {head}");
        return actors;
    }

    /// <summary>Ends the job on the actors, and says how a cluster's nodes shared it.</summary>
    public static async Task<IReadOnlyList<NodeShare>> CloseActorsAsync(ActorWorkPool actors, RunSettings settings)
    {
        IReadOnlyList<NodeShare> nodes = await actors.CloseAsync();
        if (settings.Head is not null && nodes.Count > 0)
            Messages.Note($"tasks by node: {string.Join(", ", nodes.Select(node => $"{node.Address} {node.Tasks}"))}");
        return nodes;
    }

    /// <summary>Without this or <see cref="Use"/>, tasks run one at a time, on all the threads, and no actor system is loaded.</summary>
    public async Task UseOwnActorsAsync(string name, CancellationToken interruption) =>
        _actors = await StartActorsAsync(settings, name, interruption);

    public void Use(WorkShare share) => _share = share;

    /// <param name="label">Begins each message.</param>
    public void OpenJournal(OutputFolder folder, string label)
    {
        _journal = new JournalingWorkPool(folder.PathOf(OutputFolder.JournalName), Pool);
        if (_journal.EarlierResults > 0)
            Messages.Note($"{label}going on from {Names.Figure(_journal.EarlierResults)} finished tasks");
        if (_journal.IsFromAnotherBuild)
        {
            Messages.Warn(
                $"{label}those tasks were solved by another version, so the last digits may differ from a run by this one alone"
            );
        }
    }

    /// <summary>Ends the job, and adds to <c>run</c> where its work was done.</summary>
    public async Task DescribeAsync(JsonObject run)
    {
        IReadOnlyList<NodeShare> nodes = _share?.Nodes
            ?? (
                _actors is null
                    ? [new NodeShare("local", settings.Threads, 1)]
                    : await CloseActorsAsync(_actors, settings)
            );
        run["cluster"] = settings.Head?.ToString();
        run["tasks"] = nodes.Sum(node => node.Tasks);
        run["tasks_from_journal"] = _journal?.Replayed ?? 0;
        run["nodes"] = Json.List(nodes, node => new JsonObject
        {
            ["address"] = node.Address,
            ["threads"] = node.Threads,
            ["tasks"] = node.Tasks,
        });
    }

    public async ValueTask DisposeAsync()
    {
        if (_actors is not null)
            await _actors.DisposeAsync();
        if (_journal is not null)
            await _journal.DisposeAsync();
    }
}
