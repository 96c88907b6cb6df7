using System.CommandLine;
using NetResilience.Assignment;
using NetResilience.Cli.Jobs;
using NetResilience.Formats;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>A command that runs an analysis as a job. A subclass adds its own options and <see cref="Prepare"/>.</summary>
internal abstract class AnalysisCommand : Command
{
    private readonly ModelOptions _model;
    private readonly RunOptions _run = new();
    private readonly Option<double?> _gap = OptionOf.Number(
        "--gap",
        "GAP",
        "The relative gap that equilibria reach. Default: 1e-10.",
        "above 0 and below 1",
        gap => gap is > 0 and < 1
    );

    protected AnalysisCommand(string name, string description, string example, ModelOptions? model = null)
        : base(name, $"{description}\nExample: netres {name} {example}")
    {
        _model = model ?? new();
        SetAction(RunAsync);
    }

    /// <summary>Set by <c>resume</c>: the job that this run must turn out to be, and how to run it this time.</summary>
    public (JobRecord Job, RunSettings Settings)? Resuming { get; set; }

    /// <summary>The options that say what a job is, as against where and for how long it runs.</summary>
    public IEnumerable<Option> JobOptions => Options.Where(option => !_run.Owns(option));

    public RunOptions Run => _run;

    protected Option<double?> UnservedCost { get; } =
        OptionOf.NonNegative("--unserved-cost", "C", "Lets any trip stay home at this cost, in units of time.");

    /// <summary>Reads and checks all the input of one of this command's lines. It writes nothing and calls no cluster.</summary>
    /// <exception cref="InputException">A file is faulty, or an option other than the seed cannot apply.</exception>
    public PreparedJob ReadJob(ParseResult parsed, TimeSpan? timeLimit, CancellationToken interruption)
    {
        var log = new InputLog();
        TrafficModel model = Load(_model, parsed, log, interruption);
        var inputs = new JobInputs(
            model,
            log,
            _model.SeedOf(parsed),
            parsed.GetValue(_gap) ?? StoppingRule.DefaultGap,
            parsed.GetValue(UnservedCost),
            timeLimit
        );
        PreparedAnalysis analysis = Prepare(parsed, inputs).WithNotice(model.Network.Info.Notice);
        JobRecord record = JobIdentity.Describe(
            Name,
            parsed.GetRequiredValue(_model.Network),
            [.. parsed.Given().Where(given => !_run.Owns(given.Option))],
            inputs
        );
        return new PreparedJob(
            record,
            analysis,
            [.. log.WarningTexts.Select(text => text.Spell(name => $"--{name}"))],
            analysis.UsesSeed || _model.NetworkTakesSeed(parsed)
        );
    }

    /// <summary>Adds the subclass's options, and after them the shared ones.</summary>
    protected void Declare(params Option[] own)
    {
        foreach (Option option in (Option[])[.. own, _gap, UnservedCost])
            Add(option);
        _model.AddTo(this);
        _run.AddTo(this);
    }

    protected virtual TrafficModel Load(
        ModelOptions model,
        ParseResult parsed,
        InputLog log,
        CancellationToken interruption
    ) => model.Load(parsed, log, interruption);

    /// <summary>Reads and checks all remaining input, before any folder is made or cluster is called.</summary>
    protected abstract PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs);

    private Task<int> RunAsync(ParseResult parsed, CancellationToken interruption)
    {
        RunSettings settings = Resuming?.Settings ?? _run.Read(parsed);
        PreparedJob job = ReadJob(parsed, settings.TimeLimit, interruption);
        if (!job.IsRandom)
            _model.RefuseIdleSeed(parsed);
        Resuming?.Job.RefuseChanges(job.Record);
        return new JobRunner(job.Record, settings, job.InputWarnings).RunAsync(job.Analysis, interruption);
    }
}
