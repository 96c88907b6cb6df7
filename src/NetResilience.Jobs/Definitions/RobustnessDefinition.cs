using NetResilience.Analyses.Robustness;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class RobustnessDefinition()
    : AnalysisDefinition(
        "robustness",
        "Shows how total cost grows as every link loses capacity.",
        "nguyen-dupuis --power 1,2,4"
    )
{
    private static readonly JobField<double[]?> Retentions = Field.NumberList(
        "retention",
        "0.9,0.8",
        "The shares of capacity that every link keeps. Default: 0.9 down to 0.1.",
        "numbers from 0.001 to 1",
        share => share is >= 0.001 and <= 1
    );
    private static readonly JobField<double[]?> Powers = Field.NumberList(
        "power",
        "1,2,4",
        "Powers that replace those of every link in turn. Default: the network's own.",
        "numbers from 0 to 20",
        power => power is >= 0 and <= 20
    );

    protected override IEnumerable<JobField> OwnFields => [Retentions, Powers];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        var options = new RobustnessOptions
        {
            Powers = job.Get(Powers),
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
        if (job.Get(Retentions) is { } retentions)
            options = options with { Retentions = retentions };
        return new PreparedAnalysis(async context =>
        {
            RobustnessResult result = await RobustnessAnalysis.RunAsync(model, options, context);
            return RobustnessReport.Of(result);
        });
    }
}
