using NetResilience.Analyses.Fortification;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class FortifyDefinition()
    : AnalysisDefinition(
        "fortify",
        "Chooses the links to protect so that the worst closure of the others does least harm.",
        "grid-5 --closures 2 --protect 4"
    )
{
    private static readonly JobField<int?> Protect = Field.Count(
        "protect",
        "The most links that may be protected. Default: 1.",
        most: 1000,
        placeholder: "Q"
    );
    private static readonly JobField<FortificationMethod?> Method = Field.Choice<FortificationMethod>(
        "method",
        "How to choose them: exact proves the plan, grasp suits large networks, the rest are simple policies. "
            + "Default: exact."
    );

    protected override IEnumerable<JobField> OwnFields => [Protect, Method, .. ClosureFields.All];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        var own = new FortificationOptions(Closures: 1, job.Get(Protect) ?? 1)
        {
            Method = job.Get(Method) ?? FortificationMethod.Exact,
        };
        FortificationOptions options = ClosureFields.Read(job, model.Network, own);
        return new PreparedAnalysis(async context =>
        {
            FortificationResult result = await FortificationAnalysis.RunAsync(model, options, context);
            return FortificationReport.Of(model, options, result);
        })
        {
            UsesSeed = true,
            WhyEndless = FortificationAnalysis.WhyEndless(model.Network, options),
        };
    }
}
