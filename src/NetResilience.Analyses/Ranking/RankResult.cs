using System.Collections.Immutable;
using NetResilience.Analyses.Assign;

namespace NetResilience.Analyses.Ranking;

/// <summary>How a link's network robustness index was found.</summary>
public enum RankBasis
{
    /// <summary>By an equilibrium at the full gap, or without the need of one.</summary>
    Solved,

    /// <summary>Estimated by an equilibrium at a looser gap.</summary>
    Rough,

    /// <summary>Estimated by a detour of the link's traffic alone, which is usually too high.</summary>
    Detour,
}

/// <param name="Scores">
/// In the order of <see cref="RankOptions.Metrics"/>; null where a metric has no finite value, or was not worked out.
/// </param>
/// <param name="CutOffDemand">The trips that have no route without the link, and have one with it.</param>
/// <param name="IsBraess">
/// Whether the network is better off without the link; null unless its <see cref="RankMetric.Nri"/> was solved.
/// </param>
public sealed record RankedLink(int Link, ImmutableArray<double?> Scores, double CutOffDemand, bool? IsBraess)
{
    /// <summary>Other than solved only with <see cref="RankOptions.Top"/>.</summary>
    public RankBasis Basis { get; init; }

    /// <summary>Of a link that was not solved; null if not even a detour was found.</summary>
    public double? NriEstimate { get; init; }

    /// <summary>With <see cref="RankOptions.Top"/>, an estimate of how far a solved index may be off.</summary>
    public double? NriError { get; init; }
}

/// <param name="Links">
/// Most critical first. A link that has no score because it cuts trips off comes before all that have one, and one that
/// is only estimated comes after them.
/// </param>
public sealed record RankResult(
    ResultStatus Status,
    ImmutableArray<RankedLink> Links,
    AssignResult Undamaged,
    ImmutableArray<string> Warnings
)
{
    /// <summary>
    /// With <see cref="RankOptions.Top"/>, how many estimated links no bound keeps out of the top. At zero the top is
    /// proven complete.
    /// </summary>
    public int? Unproven { get; init; }
}
