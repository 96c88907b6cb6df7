using System.Text.Json.Serialization;
using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>interdict</c> in <c>result.json</c>.</summary>
internal sealed record InterdictionFields
{
    public required string Method { get; init; }
    public required int Closures { get; init; }
    public required string[] Links { get; init; }
    public required double TotalTravelTime { get; init; }
    public required double BaseTotalTravelTime { get; init; }
    public required double UnservedDemand { get; init; }
    public required double Objective { get; init; }
    public required double RelativeGap { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? Cost { get; init; }

    public required long SetsSolved { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? ShareSettled { get; init; }

    public required ClosureFields[] Best { get; init; }
    public required CutSetFields[] CutSets { get; init; }
    public required bool CutSetsComplete { get; init; }
    public required RankingComparisonFields[] Comparison { get; init; }

    public static InterdictionFields Of(Network network, InterdictionOptions options, InterdictionResult result)
    {
        ClosureOutcome worst = result.Best[0];
        return new InterdictionFields
        {
            Method = Names.Of(options.Method),
            Closures = options.Closures,
            Links = network.Ids(worst.Closure.Links),
            TotalTravelTime = worst.TotalTravelTime,
            BaseTotalTravelTime = result.Undamaged.Summary.TotalTravelTime,
            UnservedDemand = worst.UnservedDemand,
            Objective = worst.Value,
            RelativeGap = result.Damaged.Summary.RelativeGap,
            Cost = options.Budget is null ? null : result.Cost,
            SetsSolved = result.SetsSolved,
            ShareSettled = result.ShareSettled,
            Best = [.. result.Best.Select(outcome => ClosureFields.Of(network, outcome))],
            CutSets = CutSetFields.All(network, result.CutSets),
            CutSetsComplete = result.CutSetsAreComplete,
            Comparison = [.. result.Comparison.Select(row => RankingComparisonFields.Of(network, row))],
        };
    }
}

internal sealed record ClosureFields(string[] Links, double TotalTravelTime, double UnservedDemand, double Objective)
{
    public static ClosureFields Of(Network network, ClosureOutcome outcome) =>
        new(network.Ids(outcome.Closure.Links), outcome.TotalTravelTime, outcome.UnservedDemand, outcome.Value);
}

internal sealed record RankingComparisonFields(
    int Closures,
    ClosureFields Found,
    ClosureFields Nri,
    ClosureFields? Importance
)
{
    public static RankingComparisonFields Of(Network network, RankingComparison row) =>
        new(
            row.Closures,
            ClosureFields.Of(network, row.Found),
            ClosureFields.Of(network, row.ByNri),
            row.ByImportance is null ? null : ClosureFields.Of(network, row.ByImportance)
        );
}
