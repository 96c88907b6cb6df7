using NetResilience.Analyses.Ranking;
using NetResilience.Formats.Tables;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;
using NetResilience.Reports.Sections;

namespace NetResilience.Jobs.Definitions;

internal sealed class RankDefinition()
    : AnalysisDefinition("rank", "Scores each link by what its loss alone would do.", "nguyen-dupuis --metric nri,vc")
{
    private static readonly JobField<RankMetric[]?> Metrics = Field.ChoiceList<RankMetric>(
        "metric",
        "The scores to work out; the first orders the links. Default: all."
    );
    private static readonly JobField<string?> Candidates = Field.File(
        "candidates",
        "A table of the links to score. Default: all."
    );

    protected override IEnumerable<JobField> OwnFields => [Metrics, Candidates];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        TrafficModel model = job.ReadModel();
        var options = new RankOptions
        {
            Metrics = job.Get(Metrics) ?? Enum.GetValues<RankMetric>(),
            Links = job.Get(Candidates) is { } path ? CandidateTable.Read(path, model.Network, job.Log) : null,
            Gap = job.Gap,
            UnservedCost = job.UnservedCost,
        };
        return new PreparedAnalysis(async context =>
        {
            RankResult result = await RankAnalysis.RunAsync(model, options, context);
            return RankReport.Of(model, options, result);
        });
    }
}
