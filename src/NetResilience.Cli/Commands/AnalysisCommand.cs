using System.CommandLine;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Cli.Jobs;
using NetResilience.Formats;
using NetResilience.Networks;
using NetResilience.Reports;

namespace NetResilience.Cli.Commands;

/// <summary>The model and the options that every analysis shares.</summary>
/// <param name="Log">Further input files are read through this, so that the job knows their hashes.</param>
/// <param name="SolveThreads">The threads that a job of one solve may use for it.</param>
internal sealed record JobInputs(TrafficModel Model, InputLog Log, long Seed, double Gap, double? UnservedCost, TimeSpan? TimeLimit, int SolveThreads = 1);

/// <summary>An analysis whose input has been read and checked.</summary>
internal sealed record PreparedAnalysis(Func<AnalysisContext, Task<Report>> RunAsync)
{
    /// <summary>True if the analysis draws random numbers, so that <c>--seed</c> applies.</summary>
    public bool UsesSeed { get; init; }

    /// <summary>True if there is nothing to spread or resume, so that a local run needs no actors and no journal.</summary>
    public bool IsSingleTask { get; init; }

    public PreparedAnalysis WithNotice(string? notice) =>
        notice is null ? this : this with { RunAsync = async context => await RunAsync(context) with { Notice = notice } };
}

/// <summary>A command that runs an analysis as a job. A subclass adds its own options and <see cref="Prepare"/>.</summary>
internal abstract class AnalysisCommand : Command
{
    private readonly ModelOptions _model = new();
    private readonly RunOptions _run = new();
    private readonly Option<double?> _gap = OptionOf.Number("--gap", "GAP", "The relative gap that equilibria reach. Default: 1e-10.", "above 0 and below 1", gap => gap is > 0 and < 1);

    protected AnalysisCommand(string name, string description, string example)
        : base(name, $"{description}\nExample: netres {name} {example}") => SetAction(RunAsync);

    /// <summary>Set by <c>resume</c>: the job that this run must turn out to be, and how to run it this time.</summary>
    public (JobRecord Job, RunSettings Settings)? Resuming { get; set; }

    protected Option<double?> UnservedCost { get; } = OptionOf.NonNegative("--unserved-cost", "C", "Lets any trip stay home at this cost, in units of time.");

    /// <summary>Adds the subclass's options, and after them the shared ones.</summary>
    protected void Declare(params Option[] own)
    {
        foreach (Option option in (Option[])[.. own, _gap, UnservedCost])
            Add(option);
        _model.AddTo(this);
        _run.AddTo(this);
    }

    protected virtual TrafficModel Load(ModelOptions model, ParseResult parsed, InputLog log, CancellationToken interruption) => model.Load(parsed, log, interruption);

    /// <summary>Reads and checks all remaining input, before any folder is made or cluster is called.</summary>
    protected abstract PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs);

    private Task<int> RunAsync(ParseResult parsed, CancellationToken interruption)
    {
        RunSettings settings = Resuming?.Settings ?? _run.Read(parsed);
        var log = new InputLog();
        TrafficModel model = Load(_model, parsed, log, interruption);
        var inputs = new JobInputs(model, log, _model.SeedOf(parsed), parsed.GetValue(_gap) ?? StoppingRule.DefaultGap, parsed.GetValue(UnservedCost), settings.TimeLimit, settings.Head is null ? settings.Threads : 1);
        PreparedAnalysis analysis = Prepare(parsed, inputs).WithNotice(model.Network.Info.Notice);
        if (!analysis.UsesSeed && !_model.NetworkTakesSeed(parsed))
            parsed.Refuse(_model.Seed, "here: nothing in this run is random");

        var record = JobRecord.Describe(Name, parsed.GetRequiredValue(_model.Network), [.. parsed.Given().Where(given => !_run.Owns(given.Option))], inputs);
        Resuming?.Job.RefuseChanges(record);
        return new JobRunner(record, settings, log.Warnings).RunAsync(analysis, interruption);
    }
}
