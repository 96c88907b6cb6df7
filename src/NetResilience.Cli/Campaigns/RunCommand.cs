using System.CommandLine;
using NetResilience.Analyses;
using NetResilience.Cli.Commands;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Formats;
using NetResilience.Reports;

namespace NetResilience.Cli.Campaigns;

internal sealed class RunCommand : Command
{
    private readonly Argument<string> _file = new("CAMPAIGN")
    {
        Description =
            "A TOML file with the keys analysis and network, and any option of those analyses. Each value of a list makes its own jobs, and each [[jobs]] its own matrix. Paths in it start from its folder.",
    };

    private readonly Option<bool> _list = new("--list")
    {
        Description = "Checks the file and lists its jobs with their state, without running any.",
    };
    private readonly Option<int?> _jobs = OptionOf.Count(
        "--jobs",
        "The most jobs at a time. Default: as many as keep the threads busy."
    );
    private readonly RunOptions _run = new();

    public RunCommand(Func<RootCommand> allCommands)
        : base(
            "run",
            "Runs a campaign: analyses × networks × options × seeds. Run it again to go on with it.\nExample: netres run campaign.toml --cluster 127.0.0.1:7700"
        )
    {
        _run.Out.Description = $"The output folder. Default: {JobRunner.ResultsFolder}/NAME beside NAME.toml.";
        _run.Overwrite.Description = "Solves every job again, and replaces files in the way.";
        _run.Json.Description = "Prints campaign.json instead of the summary.";
        Add(_file);
        Array.ForEach([_list, _jobs, _run.Out, _run.Overwrite, _run.Json, .. _run.Where], Add);
        SetAction((parsed, interruption) => RunAsync(parsed, AnalysesOf(allCommands()), interruption));
    }

    /// <summary>The commands that a campaign can name: all that solve a network.</summary>
    public static AnalysisCommand[] AnalysesOf(Command root) =>
        [.. root.Subcommands.OfType<AnalysisCommand>().Where(command => command.Arguments is [{ Name: "NET" }])];

    private static void List(CampaignSummary summary)
    {
        foreach ((CampaignJob job, JobStanding standing) in summary.Jobs)
            Messages.Say($"{Names.Of(standing.State), -10}  {job.Line.Label}");
        Messages.Say(summary.Tally);
    }

    private static void Tell(CampaignSummary summary, string folder)
    {
        Messages.Say(summary.Tally);
        foreach ((CampaignJob job, JobStanding standing) in summary.Jobs.Where(row => row.Standing.Fault is not null))
            Messages.Say($"Failed: {job.Line.Label}: {standing.Fault!.Message}");
        if (summary.Jobs.Count(row => row.Standing.Answer?.Status == Names.Of(ResultStatus.Limit)) is > 0 and int early)
            Messages.Say($"{early} stopped early, with status limit.");
        if (summary.Earlier.Count > 0)
        {
            Messages.Say(
                $"The folder also keeps {summary.Earlier.Count} earlier job{(summary.Earlier.Count == 1 ? "" : "s")} that the campaign no longer has."
            );
        }

        Messages.Say(
            $"Results are in {Path.Combine(folder, SummaryFiles.TableName)} and {Path.Combine(folder, SummaryFiles.IndexName)}"
        );
    }

    private async Task<int> RunAsync(ParseResult parsed, AnalysisCommand[] analyses, CancellationToken interruption)
    {
        bool onlyLists = parsed.GetValue(_list);
        if (onlyLists)
            parsed.Refuse([_jobs, _run.Overwrite, .. _run.Where], "with --list, which runs nothing");
        RunSettings settings = _run.Read(parsed).WithFullPaths();
        string path = parsed.GetRequiredValue(_file);
        (var faults, var log) = (new Faults(path), new InputLog());
        var file = new CampaignFile(path, log, faults);
        foreach (string warning in log.Warnings)
            Messages.Warn(warning);

        // Each job is then the command that a user would type in the file's folder, and can be resumed as one.
        Environment.CurrentDirectory = Path.GetDirectoryName(log.Files[0].Path)!;
        List<CampaignJob> jobs = new CampaignCheck(faults, settings.Threads, interruption).Check(
            new JobMatrix(analyses, faults).Expand(file.Blocks)
        );
        if (faults.Count > 0)
        {
            foreach (string fault in faults.Messages)
                Messages.Error(fault);
            Messages.Note("nothing was run");
            return ExitCodes.BadInput;
        }

        string name = Path.GetFileNameWithoutExtension(path) is { Length: > 0 } stem ? stem : "campaign";
        string folder = settings.Folder ?? Path.GetFullPath(file.Out ?? Path.Combine(JobRunner.ResultsFolder, name));
        using IDisposable? hold = onlyLists ? null : Disk.Hold(folder);
        if (!onlyLists && !settings.Overwrite)
            SummaryFiles.RefuseForeign(folder);
        var runner = new CampaignRunner(file.Title ?? name, jobs, new CampaignFolder(folder), settings);
        if (!onlyLists)
            await runner.RunAsync(parsed.GetValue(_jobs) ?? int.MaxValue, interruption);

        CampaignSummary summary = runner.Summary();
        if (settings.Json)
            Console.Out.Write(summary.ToJson());
        else if (onlyLists)
            List(summary);
        else
            Tell(summary, folder);
        return summary.Jobs.Max(row => row.Standing.Fault is { } fault ? ExitCodes.Of(fault) : ExitCodes.Result);
    }
}
