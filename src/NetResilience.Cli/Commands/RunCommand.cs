using System.CommandLine;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Jobs.Campaigns;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Running;

namespace NetResilience.Cli.Commands;

internal sealed class RunCommand : FieldCommand
{
    private static readonly JobField<string?> Document = Field.Text(
        "file",
        "FILE",
        "A campaign in TOML, with the keys analysis and network, and any option of those analyses; each value of a "
            + "list makes its own jobs, and each [[jobs]] its own matrix. Or one job in JSON, "
            + "with analysis, inputs and "
            + "options. Paths in either start from its folder."
    );
    private static readonly JobField<bool> List = Field.Flag(
        "list",
        "Checks the file and lists its jobs, without running any."
    );
    private static readonly JobField<int?> Jobs = Field.Count(
        "jobs",
        "The most jobs of a campaign at a time. Default: as many as keep the threads busy."
    );

    private readonly JobRunner _runner;
    private readonly Terminal _terminal;

    public RunCommand(JobRunner runner, Terminal terminal)
        : base(
            "run",
            "Runs a job document, or a campaign: analyses × networks × options × seeds. "
                + "Run it again if it was stopped.",
            "campaign.toml --cluster 127.0.0.1:7700"
        )
    {
        _runner = runner;
        _terminal = terminal;
        const string UsualFolder =
            $"{RunSettings.ResultsFolder}/NAME beside NAME.toml; for one job, as for its command";
        AddSubject(Document);
        AddFields(
            List,
            Jobs,
            RunFields.Out with
            {
                Description = $"The output folder. Default: {UsualFolder}.",
            },
            RunFields.Overwrite with
            {
                Description = "Replaces other jobs and files in the way, and solves a campaign's jobs again.",
            },
            RunFields.TimeLimit with
            {
                Description = "Stops a job document's job early with the best result so far.",
            },
            RunFields.Json with
            {
                Description = "Prints campaign.json, or one job's result.json, instead of the summary.",
            }
        );
        AddFields(RunFields.Workers);
    }

    protected override Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption)
    {
        if (values.Get(List))
        {
            values.RefuseAny(
                [Jobs, RunFields.Overwrite, RunFields.TimeLimit, .. RunFields.Workers],
                "with `list`, which runs nothing"
            );
        }

        string path = values.Get(Document)!;
        return JobDocument.IsOne(path)
            ? RunJobAsync(path, values, interruption)
            : RunCampaignAsync(path, values, interruption);
    }

    private async Task<int> RunJobAsync(string path, FieldValues values, CancellationToken interruption)
    {
        values.Refuse(Jobs, "to a job document, which is one job");
        if (values.Get(List))
            values.Refuse(RunFields.Out, "with `list`, which only checks a job document");
        RunSettings settings = RunFields.Read(values);
        var job = JobSpec.Read(path);
        bool asJson = values.Get(RunFields.Json);
        if (!values.Get(List))
        {
            _terminal.Print(await _runner.RunAsync(job, settings, interruption), asJson);
            return ExitCodes.Result;
        }

        _runner.Check(job, interruption);
        if (asJson)
            _terminal.Output.Write(job.ToJson());
        else
            _terminal.Say($"{path} is one sound job of {job.Analysis}.");
        return ExitCodes.Result;
    }

    private async Task<int> RunCampaignAsync(string path, FieldValues values, CancellationToken interruption)
    {
        values.Refuse(RunFields.TimeLimit, "to a campaign; set the key time-limit in its file");
        RunSettings settings = RunFields.Read(values);
        var campaign = Campaign.Read(path, _runner, settings.Threads, interruption);
        CampaignSummary summary = values.Get(List)
            ? campaign.List(settings.Folder)
            : await campaign.RunAsync(settings, values.Get(Jobs) ?? int.MaxValue, interruption);

        if (values.Get(RunFields.Json))
            _terminal.Output.Write(summary.ToJson());
        else if (values.Get(List))
            _terminal.PrintStates(summary);
        else
            _terminal.PrintSummary(summary);
        return summary.Jobs.Max(job => job.Fault is { } fault ? ExitCodes.Of(fault) : ExitCodes.Result);
    }
}
