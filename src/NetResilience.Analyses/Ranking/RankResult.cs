using System.Collections.Immutable;
using NetResilience.Analyses.Assign;

namespace NetResilience.Analyses.Ranking;

/// <param name="Scores">
/// In the order of <see cref="RankOptions.Metrics"/>; null where a metric has no finite value.
/// </param>
/// <param name="CutOffDemand">The trips that have no route without the link, and have one with it.</param>
/// <param name="IsBraess">
/// Whether the network is better off without the link; null unless <see cref="RankMetric.Nri"/> was asked for.
/// </param>
public sealed record RankedLink(int Link, ImmutableArray<double?> Scores, double CutOffDemand, bool? IsBraess);

/// <param name="Links">
/// Most critical first. A link that has no score because it cuts trips off comes before all that have one.
/// </param>
public sealed record RankResult(
    ResultStatus Status,
    ImmutableArray<RankedLink> Links,
    AssignResult Undamaged,
    ImmutableArray<string> Warnings
);
