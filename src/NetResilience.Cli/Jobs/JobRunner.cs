using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Commands;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Jobs;

/// <summary>Takes a prepared analysis through its folder, its work pool and its result files.</summary>
internal sealed class JobRunner(JobRecord record, RunSettings settings, IReadOnlyList<string> inputWarnings)
{
    public async Task<int> RunAsync(PreparedAnalysis analysis, CancellationToken interruption)
    {
        foreach (string warning in inputWarnings)
            Messages.Warn(warning);
        using var folder = OutputFolder.Claim(settings.Folder ?? DefaultFolder(), record, settings.Overwrite);
        JsonObject run = DescribeRun();
        Report report = await SolveAsync(analysis, folder, run, interruption);
        string resultJson = ResultFiles.ResultJson(record.Command, report, run);
        folder.Publish(ResultFiles.Of(report, resultJson));
        if (report.Status != ResultStatus.Limit)
            folder.DeleteJournal();
        Print(report, resultJson, folder);
        return ExitCodes.Result;
    }

    private async Task<Report> SolveAsync(PreparedAnalysis analysis, OutputFolder folder, JsonObject run, CancellationToken interruption)
    {
        await using JobPool pool = await JobPool.OpenAsync(record, settings, folder, analysis.IsSingleTask, interruption);
        await using var progress = new ProgressBar();
        using var timeLimit = new CancellationTokenSource(settings.TimeLimit ?? Timeout.InfiniteTimeSpan);
        try
        {
            long began = Stopwatch.GetTimestamp();
            Report report = await analysis.RunAsync(new AnalysisContext(pool.Pool) { Progress = progress, Cancellation = interruption, TimeLimit = timeLimit.Token });
            run["solve_seconds"] = Stopwatch.GetElapsedTime(began).TotalSeconds;
            await pool.DescribeAsync(run);
            return report;
        }
        catch (Exception stop) when (stop is OperationCanceledException or ClusterException && !analysis.IsSingleTask)
        {
            Messages.Note($"finished tasks are kept; to go on: netres resume {folder.Path}");
            throw;
        }
    }

    private string DefaultFolder()
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(record.Network))).Split('.')[0];
        return Path.Combine("netres-results", $"{record.Command}-{string.Concat(name.Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_').Take(40))}-{record.Id[..8]}");
    }

    private JsonObject DescribeRun() => new()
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
        foreach (string line in (string[])[report.Headline, .. report.Details, $"Status: {Names.Of(report.Status)}{meaning}. Results are in {folder.Path}"])
            Messages.Say(line);
        if (report.Notice is { } notice)
            Messages.Say(notice);
    }
}
