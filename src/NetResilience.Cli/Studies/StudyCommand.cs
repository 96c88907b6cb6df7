using System.CommandLine;
using NetResilience.Cli.Commands;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Formats;
using NetResilience.Networks;

namespace NetResilience.Cli.Studies;

internal sealed class StudyCommand : AnalysisCommand
{
    private readonly Option<bool> _quick = new("--quick") { Description = "Runs a reduced form, in seconds." };
    private readonly NetworkOption _network = new(
        "--network",
        "Your own data in place of the study's: a folder, a file or a name, as NET is for other commands."
    );
    private readonly ModelOptions _model;
    private readonly Option[] _fixed;

    public StudyCommand()
        : this(new ModelOptions(new Argument<string>("NAME") { Description = $"One of: {Names}." })) { }

    private StudyCommand(ModelOptions model)
        : base(
            "study",
            "Reruns a paper's tables and figures, and sets ours beside the published ones.",
            "iowa-expansion --quick",
            model
        )
    {
        _model = model;
        Declare(_quick, _network);
        _fixed = [UnservedCost, Options.Single(option => option.Name == "--gap")];
        Array.ForEach(_fixed, option => option.Hidden = true);
        var list = new Command("list", "Lists the studies.\nExample: netres study list");
        list.SetAction(List);
        Add(list);
    }

    private static string Names => string.Join(", ", Study.All.Select(study => study.Name));

    protected override TrafficModel Load(
        ModelOptions model,
        ParseResult parsed,
        InputLog log,
        CancellationToken interruption
    )
    {
        Study study = Chosen(parsed);
        Array.ForEach(_fixed, option =>
            parsed.Refuse(option, "to a study, which keeps to its paper's model; use the analysis's own command")
        );
        if (!parsed.Has(_network))
            Array.ForEach(model.Amendments, option => parsed.Refuse(option, "without --network"));
        return model.Load(
            parsed.GetValue(_network) ?? study.UsualNetwork(parsed.GetValue(_quick)),
            parsed,
            log,
            interruption
        );
    }

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        Study study = Chosen(parsed);
        var setup = new StudySetup(inputs.Model, parsed.Has(_network), parsed.GetValue(_quick), inputs.Seed);
        study.Check(setup);
        return new PreparedAnalysis(context => StudyReport.RunAsync(study, setup, context))
        {
            UsesSeed = study.UsesSeed || (parsed.GetValue(_network) is { } network && ModelOptions.TakesSeed(network)),
        };
    }

    private Study Chosen(ParseResult parsed) =>
        parsed.GetRequiredValue(_model.Network) is var name
        && Study.All.FirstOrDefault(study => study.Name == name) is { } found
            ? found
            : throw new InputException($"no study is named '{name}'; the studies are {Names}");

    private void List(ParseResult parsed)
    {
        foreach (Option option in Options)
            parsed.Refuse(option, "to study list");
        foreach (Study study in Study.All)
            Messages.Say($"{study.Name, -26}{study.Paper}: {study.Question}");
    }
}
