using System.CommandLine;
using NetResilience.Analyses.Evaluation;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class EvaluateCommand : AnalysisCommand
{
    private readonly FileOption _scenarios = new(
        "--scenarios",
        "The table of scenarios, such as netres scenarios writes."
    )
    {
        Required = true,
    };
    private readonly FileOption _plan = new("--plan", "A table of links and their protection, from 0 to 1.");
    private readonly Option<double?> _cvarLevel = OptionOf.CvarLevel();

    public EvaluateCommand()
        : base(
            "evaluate",
            "Solves every scenario of a table, with or without a protection plan.",
            "iowa --scenarios storms.csv"
        )
    {
        UnservedCost.Description += " Default: ten times the longest undamaged trip.";
        Declare(_scenarios, _plan, _cvarLevel);
    }

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        Network network = inputs.Model.Network;
        var options = new EvaluationOptions(
            ScenarioTable.Read(parsed.GetRequiredValue(_scenarios)!, network, inputs.Log)
        )
        {
            Plan = parsed.GetValue(_plan) is { } plan ? LinkValueTable.ReadPlan(plan, network, inputs.Log) : null,
            Gap = inputs.Gap,
            UnservedCost = inputs.UnservedCost,
        };
        double level = parsed.GetValue(_cvarLevel) ?? 0.95;
        return new PreparedAnalysis(async context =>
            EvaluationReport.Of(
                inputs.Model,
                options,
                await EvaluationAnalysis.RunAsync(inputs.Model, options, context),
                level
            )
        );
    }
}
