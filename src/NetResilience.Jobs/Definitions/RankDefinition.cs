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
        "The scores to work out; the first orders the links. Default: all, or nri alone for a top."
    );
    private static readonly JobField<string?> Candidates = Field.File(
        "candidates",
        "A table of the links to score. Default: all."
    );

    private static readonly JobField<int?> Top = Field.Count(
        "top",
        "Looks only for the K highest finite nri, and estimates the other links. Far quicker on a large network.",
        placeholder: "K"
    );

    protected override IEnumerable<JobField> OwnFields => [Metrics, Candidates, Top];

    public override PreparedAnalysis Prepare(JobInputs job)
    {
        int? top = job.Get(Top);
        RankMetric[] metrics = job.Get(Metrics) ?? (top is null ? Enum.GetValues<RankMetric>() : [RankMetric.Nri]);
        if (top is not null && metrics[0] != RankMetric.Nri)
        {
            throw new InputException(
                $"{new FieldName("top")} ranks by nri, so {new FieldName("metric")} must begin with it"
            );
        }

        TrafficModel model = job.ReadModel();
        var options = new RankOptions
        {
            Metrics = metrics,
            Top = top,
            Links = job.Get(Candidates) is { } path ? CandidateTable.Read(path, model.Network, job.Log) : null,
            Gap = top is null ? job.Gap : job.Get(CommonFields.Gap) ?? RankAnalysis.UsualGapForTop(model),
            UnservedCost = job.UnservedCost,
        };
        return new PreparedAnalysis(async context =>
        {
            RankResult result = await RankAnalysis.RunAsync(model, options, context);
            return RankReport.Of(model, options, result);
        });
    }
}
