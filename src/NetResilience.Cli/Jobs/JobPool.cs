using System.Text.Json.Nodes;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Commands;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Reports;

namespace NetResilience.Cli.Jobs;

/// <summary>The work pool of one job: actors, here or on a cluster, behind the job's journal.</summary>
internal sealed class JobPool : IAsyncDisposable
{
    private readonly RunSettings _settings;
    private ActorWorkPool? _actors;
    private JournalingWorkPool? _journal;

    private JobPool(RunSettings settings) => _settings = settings;

    public IWorkPool Pool { get; private set; } = new ThreadWorkPool(1);

    /// <param name="isSingleTask">Such a job has no journal, and starts actors only for a cluster.</param>
    public static async Task<JobPool> OpenAsync(JobRecord record, RunSettings settings, OutputFolder folder, bool isSingleTask, CancellationToken interruption)
    {
        var pool = new JobPool(settings);
        try
        {
            if (settings.Head is { } head)
            {
                string name = string.Join(' ', [record.Command, record.Network, .. record.Options]);
                pool.Pool = pool._actors = await ActorWorkPool.ConnectAsync(head, name, settings.Connection, Messages.Note, interruption);
                Messages.Note($"job {pool._actors.JobId} runs on {head}");
            }
            else if (!isSingleTask)
            {
                pool.Pool = pool._actors = ActorWorkPool.StartLocal(settings.Threads);
            }

            if (!isSingleTask)
                pool.Pool = pool._journal = OpenJournal(folder, pool.Pool);
            return pool;
        }
        catch
        {
            await pool.DisposeAsync();
            throw;
        }
    }

    /// <summary>Ends the job, and adds to <c>run</c> where its work was done.</summary>
    public async Task DescribeAsync(JsonObject run)
    {
        IReadOnlyList<NodeShare> nodes = _actors is null ? [new NodeShare("local", 1, 1)] : await _actors.CloseAsync();
        run["cluster"] = _settings.Head?.ToString();
        run["tasks"] = nodes.Sum(node => node.Tasks);
        run["tasks_from_journal"] = _journal?.Replayed ?? 0;
        run["nodes"] = Json.List(nodes, node => new JsonObject { ["address"] = node.Address, ["threads"] = node.Threads, ["tasks"] = node.Tasks });
        if (_settings.Head is not null && nodes.Count > 0)
            Messages.Note($"tasks by node: {string.Join(", ", nodes.Select(node => $"{node.Address} {node.Tasks}"))}");
    }

    public async ValueTask DisposeAsync()
    {
        if (_actors is not null)
            await _actors.DisposeAsync();
        if (_journal is not null)
            await _journal.DisposeAsync();
    }

    private static JournalingWorkPool OpenJournal(OutputFolder folder, IWorkPool inner)
    {
        var journal = new JournalingWorkPool(folder.PathOf(OutputFolder.JournalName), inner);
        if (journal.EarlierResults > 0)
            Messages.Note($"going on from {Names.Figure(journal.EarlierResults)} finished tasks");
        if (journal.IsFromAnotherBuild)
            Messages.Warn("those tasks were solved by another version, so the last digits may differ from a run by this one alone");
        return journal;
    }
}
