using System.Diagnostics;
using System.Globalization;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Cluster;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Running;

/// <summary>One run of a prepared job: it starts the workers, solves, and writes the result files.</summary>
internal sealed class JobExecution(PreparedJob job, RunSettings settings, TaskCatalog catalog, JobListener listener)
    : IProgress<StageProgress>
{
    private readonly DateTime _started = DateTime.UtcNow;

    // One task has nothing to spread or to resume: it has no journal, and starts actors only for a cluster.
    private bool IsResumable => !job.Analysis.IsSingleTask;

    /// <summary>Runs the job on workers of its own.</summary>
    /// <param name="folder">Null to write nothing.</param>
    public async Task<JobResult> RunAloneAsync(OutputFolder? folder, CancellationToken cancellation)
    {
        JobResult solved;
        await using (var pool = new JobPool(settings, catalog, listener))
        {
            if (settings.Head is not null || IsResumable)
                await pool.StartActorsAsync(job.Record.CommandLine, cancellation);
            if (folder is not null && IsResumable)
                pool.OpenJournal(folder.JournalPath, label: "");
            try
            {
                solved = await SolveAsync(pool, progress: this, cancellation);
            }
            catch (TaskFailedException fault)
                when (settings.Head is null && fault.Message.Contains(nameof(OutOfMemoryException)))
            {
                // A worker's fault comes back as text, even from this process.
                throw new InsufficientMemoryException(fault.Message, fault);
            }
            catch (Exception stop) when (stop is OperationCanceledException or ClusterException)
            {
                if (folder is not null && IsResumable)
                    listener.OnStopped(folder.Path);
                throw;
            }
            finally
            {
                listener.OnProgressEnd();
            }
        }

        return Publish(solved, folder);
    }

    /// <summary>Runs the job beside others, on its share of their workers, and reports no progress.</summary>
    public async Task<JobResult> RunOnShareAsync(OutputFolder folder, WorkShare share, CancellationToken cancellation)
    {
        JobResult solved;
        await using (var pool = new JobPool(settings, catalog, listener))
        {
            pool.Use(share);
            if (IsResumable)
                pool.OpenJournal(folder.JournalPath, label: $"{Path.GetFileName(folder.Path)}: ");
            solved = await SolveAsync(pool, progress: null, cancellation);
        }

        return Publish(solved, folder);
    }

    void IProgress<StageProgress>.Report(StageProgress value) => listener.OnProgress(value);

    // The journal must be closed by now, so that it can be deleted.
    private static JobResult Publish(JobResult result, OutputFolder? folder)
    {
        if (folder is null)
            return result;
        folder.Publish(ResultFiles.Of(result.Report!, result.Json));
        if (result.Status != ResultStatus.Limit)
            folder.DeleteJournal();
        result.Folder = folder.Path;
        return result;
    }

    private async Task<Report> ReportAsync(AnalysisContext context)
    {
        try
        {
            return await job.Analysis.RunAsync(context);
        }
        catch (NoResultInTimeException late)
        {
            return new Report(ResultStatus.Limit, "Time ran out before there was any figure to give.")
            {
                Warnings = [late.Message],
            };
        }
    }

    private async Task<JobResult> SolveAsync(
        JobPool pool,
        IProgress<StageProgress>? progress,
        CancellationToken cancellation
    )
    {
        var context = new AnalysisContext(pool.Pool) { Progress = progress, Cancellation = cancellation };
        long began = Stopwatch.GetTimestamp();
        Report report = await ReportAsync(context.WithTimeLimit(settings.TimeLimit));
        TimeSpan solving = Stopwatch.GetElapsedTime(began);
        IReadOnlyList<NodeShare> nodes = await pool.CloseAsync();
        long tasks = 0;
        foreach (NodeShare node in nodes)
            tasks += node.Tasks;

        var run = new RunDescription
        {
            Started = _started.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
            Network = job.Record.Network,
            Options = job.Record.Options,
            TimeLimit = settings.TimeLimit?.TotalSeconds,
            Inputs = job.Record.Inputs,
            InputWarnings = listener.SpellAll(job.InputWarnings),
            Dialect = job.Dialect,
            Assumptions = listener.SpellAll(job.Assumptions),
            SolveSeconds = solving.TotalSeconds,
            Cluster = settings.Head?.ToString(),
            Tasks = tasks,
            TasksFromJournal = pool.TasksFromJournal,
            Nodes = nodes,
        };
        string json = ResultFiles.ResultJson(job.Record.Command, report, run.ToJson());
        return new JobResult(report.Status, report.Headline, json) { Report = report };
    }
}
