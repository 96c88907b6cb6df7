using NetResilience.Analyses.Interdiction;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class InterdictDefinition()
    : AnalysisDefinition(
        "interdict",
        "Finds the links whose closure raises total travel time most.",
        "grid-6 --closures 3"
    )
{
    private static readonly JobField<InterdictionMethod?> Method = Field.Choice<InterdictionMethod>(
        "method",
        "How to search; exact and enumerate prove the answer. Default: grasp."
    );
    private static readonly JobField<bool> NoComparison = Field.Flag(
        "no-comparison",
        "Skips the comparison with the top-ranked links, which solves an equilibrium for each candidate."
    );

    protected override IEnumerable<JobField> OwnFields => [Method, .. ClosureFields.All, NoComparison];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        var own = new InterdictionOptions(Closures: 1)
        {
            Method = job.Get(Method) ?? InterdictionMethod.Grasp,
            CompareWithRankings = !job.Get(NoComparison),
        };
        InterdictionOptions options = ClosureFields.Read(job, model.Network, own);
        bool isRandom = options.Method != InterdictionMethod.Enumerate;
        if (!isRandom)
            job.Refuse(ClosureFields.Starts, "to `method` enumerate");

        return new PreparedAnalysis(async context =>
        {
            InterdictionResult result = await InterdictionAnalysis.RunAsync(model, options, context);
            return InterdictionReport.Of(model, options, result);
        })
        {
            UsesSeed = isRandom,
            WhyEndless = InterdictionAnalysis.WhyEndless(model.Network, options),
        };
    }
}
