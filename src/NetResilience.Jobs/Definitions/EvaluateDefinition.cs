using NetResilience.Analyses.Evaluation;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class EvaluateDefinition()
    : AnalysisDefinition(
        "evaluate",
        "Solves every scenario of a table, with or without a protection plan.",
        "iowa --scenarios storms.csv"
    )
{
    private static readonly JobField<string?> Scenarios = SharedFields.Scenarios;
    private static readonly JobField<string?> Plan = Field.File(
        "plan",
        "A table of links and their protection, from 0 to 1."
    );
    private static readonly JobField<double?> CvarLevel = SharedFields.CvarLevel;

    protected override IEnumerable<JobField> OwnFields =>
        [Scenarios, Plan, CvarLevel, SharedFields.UnservedCostWithDefault];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        var options = new EvaluationOptions(ScenarioTable.Read(job.Get(Scenarios)!, model.Network, job.Log))
        {
            Plan = job.Get(Plan) is { } plan ? LinkValueTable.ReadPlan(plan, model.Network, job.Log) : null,
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
        double level = job.Get(CvarLevel) ?? SharedFields.UsualCvarLevel;
        return new PreparedAnalysis(async context =>
        {
            EvaluationResult result = await EvaluationAnalysis.RunAsync(model, options, context);
            return EvaluationReport.Of(model, options, result, level);
        });
    }
}
