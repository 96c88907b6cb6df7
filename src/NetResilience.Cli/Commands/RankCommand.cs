using System.CommandLine;
using NetResilience.Analyses.Ranking;
using NetResilience.Cli.Jobs;
using NetResilience.Formats.Tables;
using NetResilience.Reports;
using NetResilience.Reports.Sections;

namespace NetResilience.Cli.Commands;

internal sealed class RankCommand : AnalysisCommand
{
    private static readonly RankMetric[] Metrics = Enum.GetValues<RankMetric>();

    private readonly Option<RankMetric[]> _metrics = ListOption.Of(
        "--metric",
        string.Join(',', Metrics.Select(Names.Of)),
        "The scores to work out; the first orders the links. Default: all.",
        $"any of {string.Join(", ", Metrics.Select(Names.Of))}",
        text =>
            Metrics
                .Where(metric => Names.Of(metric).Equals(text, StringComparison.OrdinalIgnoreCase))
                .Select(metric => (RankMetric?)metric)
                .FirstOrDefault()
    );
    private readonly FileOption _candidates = new("--candidates", "A table of the links to score. Default: all.");

    public RankCommand()
        : base("rank", "Scores each link by what its loss alone would do.", "nguyen-dupuis --metric nri,vc") =>
        Declare(_metrics, _candidates);

    protected override PreparedAnalysis Prepare(ParseResult parsed, JobInputs inputs)
    {
        var options = new RankOptions
        {
            Metrics = parsed.ListOf(_metrics) ?? Metrics,
            Links = parsed.GetValue(_candidates) is { } path
                ? CandidateTable.Read(path, inputs.Model.Network, inputs.Log)
                : null,
            Gap = inputs.Gap,
            UnservedCost = inputs.UnservedCost,
        };
        return new PreparedAnalysis(async context =>
            RankReport.Of(inputs.Model, options, await RankAnalysis.RunAsync(inputs.Model, options, context))
        );
    }
}
