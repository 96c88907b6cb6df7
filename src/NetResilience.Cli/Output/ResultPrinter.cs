using NetResilience.Analyses;
using NetResilience.Jobs;
using NetResilience.Jobs.Campaigns;
using NetResilience.Reports;

namespace NetResilience.Cli.Output;

/// <summary>Prints the answers of jobs and campaigns.</summary>
internal static class ResultPrinter
{
    public static void Print(this Terminal terminal, JobResult result, bool asJson)
    {
        if (result.Report is null)
            terminal.Note($"the job is finished; its results are in {result.Folder}");
        foreach (string warning in result.Report?.Warnings ?? [])
            terminal.Warn(warning);

        if (asJson)
            terminal.Output.Write(result.Json);
        else if (result.Report is { } report)
            terminal.PrintSummary(report, result.Folder);
    }

    public static void PrintStates(this Terminal terminal, CampaignSummary summary)
    {
        foreach (CampaignEntry job in summary.Jobs)
            terminal.Say($"{Names.Of(job.State), -10}  {job.Label}");
        terminal.Say(summary.Tally);
    }

    public static void PrintSummary(this Terminal terminal, CampaignSummary summary)
    {
        terminal.Say(summary.Tally);
        foreach (CampaignEntry job in summary.Jobs.Where(job => job.State == JobState.Failed))
            terminal.Say($"Failed: {job.Label}: {job.Error}");

        int stoppedEarly = summary.Jobs.Count(job => job.Status == ResultStatus.Limit);
        if (stoppedEarly > 0)
            terminal.Say($"{stoppedEarly} stopped early, with status limit.");
        int earlier = summary.EarlierFolders.Count;
        string jobs = earlier == 1 ? "job" : "jobs";
        if (earlier > 0)
            terminal.Say($"The folder also keeps {earlier} earlier {jobs} that the campaign no longer has.");

        string table = Path.Combine(summary.Folder, SummaryFiles.TableName);
        terminal.Say($"Results are in {table} and {Path.Combine(summary.Folder, SummaryFiles.IndexName)}");
    }

    private static void PrintSummary(this Terminal terminal, Report report, string? folder)
    {
        string meaning = report.Status switch
        {
            ResultStatus.Optimal => " (proven)",
            ResultStatus.Heuristic => " (the best found, not proven)",
            ResultStatus.Limit => " (stopped early)",
            _ => "",
        };
        terminal.Say(report.Headline);
        foreach (string line in report.Details)
            terminal.Say(line);
        terminal.Say($"Status: {Names.Of(report.Status)}{meaning}. Results are in {folder}");
        if (report.Notice is { } notice)
            terminal.Say(notice);
    }
}
