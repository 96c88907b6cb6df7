using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Jobs;

/// <summary>Takes a prepared analysis through its folder, its work pool and its result files.</summary>
internal sealed class JobRunner(JobRecord record, RunSettings settings, IReadOnlyList<string> inputWarnings)
{
    /// <summary>Where output folders go unless the user names one.</summary>
    public const string ResultsFolder = "netres-results";

    /// <summary>Runs the job by itself, and prints its progress and its answer.</summary>
    public async Task<int> RunAsync(PreparedAnalysis analysis, CancellationToken interruption)
    {
        foreach (string warning in inputWarnings)
            Messages.Warn(warning);
        using OutputFolder folder = ClaimFolder();
        JsonObject run = DescribeRun();
        Report report = await SolveAloneAsync(analysis, folder, run, interruption);
        Print(report, Publish(report, folder, run), folder);
        return ExitCodes.Result;
    }

    /// <summary>Runs the job beside others, and leaves it to the caller to tell the answer.</summary>
    public async Task<Report> RunAsync(PreparedAnalysis analysis, WorkShare share, CancellationToken interruption)
    {
        using OutputFolder folder = ClaimFolder();
        JsonObject run = DescribeRun();
        Report report;
        await using (var pool = new JobPool(settings))
        {
            pool.Use(share);
            if (!analysis.IsSingleTask)
                pool.OpenJournal(folder, $"{Path.GetFileName(folder.Path)}: ");
            report = await SolveAsync(analysis, pool, progress: null, run, interruption);
        }

        Publish(report, folder, run);
        return report;
    }

    private OutputFolder ClaimFolder() =>
        OutputFolder.Claim(
            settings.Folder ?? Path.Combine(ResultsFolder, record.FolderName(idDigits: 8)),
            record,
            settings.Overwrite
        );

    // One task has nothing to spread or to resume: it has no journal, and starts actors only for a cluster.
    private async Task<Report> SolveAloneAsync(
        PreparedAnalysis analysis,
        OutputFolder folder,
        JsonObject run,
        CancellationToken interruption
    )
    {
        await using var pool = new JobPool(settings);
        if (settings.Head is not null || !analysis.IsSingleTask)
            await pool.UseOwnActorsAsync(record.CommandLine(), interruption);
        if (!analysis.IsSingleTask)
            pool.OpenJournal(folder, label: "");
        await using var progress = new ProgressBar();
        try
        {
            return await SolveAsync(analysis, pool, progress, run, interruption);
        }
        catch (Exception stop) when (stop is OperationCanceledException or ClusterException && !analysis.IsSingleTask)
        {
            Messages.Note($"finished tasks are kept; to go on: netres resume {folder.Path}");
            throw;
        }
    }

    private async Task<Report> SolveAsync(
        PreparedAnalysis analysis,
        JobPool pool,
        ProgressBar? progress,
        JsonObject run,
        CancellationToken interruption
    )
    {
        using var timeLimit = new CancellationTokenSource(settings.TimeLimit ?? Timeout.InfiniteTimeSpan);
        long began = Stopwatch.GetTimestamp();
        Report report = await analysis.RunAsync(
            new AnalysisContext(pool.Pool)
            {
                Progress = progress,
                Cancellation = interruption,
                TimeLimit = timeLimit.Token,
            }
        );
        run["solve_seconds"] = Stopwatch.GetElapsedTime(began).TotalSeconds;
        await pool.DescribeAsync(run);
        return report;
    }

    // Returns the text of result.json.
    private string Publish(Report report, OutputFolder folder, JsonObject run)
    {
        string resultJson = ResultFiles.ResultJson(record.Command, report, run);
        folder.Publish(ResultFiles.Of(report, resultJson));
        if (report.Status != ResultStatus.Limit)
            folder.DeleteJournal();
        return resultJson;
    }

    private JsonObject DescribeRun() =>
        new()
        {
            ["version"] = typeof(JobRunner).Assembly.GetName().Version!.ToString(3),
            ["started"] = DateTime.UtcNow.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
            ["network"] = record.Network,
            ["options"] = Json.List(record.Options, option => option),
            ["time_limit"] = settings.TimeLimit?.TotalSeconds,
            ["inputs"] = record.InputsJson(),
            ["input_warnings"] = Json.List(inputWarnings, warning => warning),
        };

    private void Print(Report report, string resultJson, OutputFolder folder)
    {
        foreach (string warning in report.Warnings)
            Messages.Warn(warning);
        if (settings.Json)
        {
            Console.Out.Write(resultJson);
            return;
        }

        string meaning = report.Status switch
        {
            ResultStatus.Optimal => " (proven)",
            ResultStatus.Heuristic => " (the best found, not proven)",
            ResultStatus.Limit => " (stopped early)",
            _ => "",
        };
        foreach (
            string line in (string[])
                [
                    report.Headline,
                    .. report.Details,
                    $"Status: {Names.Of(report.Status)}{meaning}. Results are in {folder.Path}",
                ]
        )
        {
            Messages.Say(line);
        }

        if (report.Notice is { } notice)
            Messages.Say(notice);
    }
}
