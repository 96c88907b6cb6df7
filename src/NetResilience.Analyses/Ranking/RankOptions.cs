using NetResilience.Assignment;

namespace NetResilience.Analyses.Ranking;

public enum RankMetric
{
    /// <summary>The network robustness index: the rise in total travel time at equilibrium without the link.</summary>
    Nri,

    /// <summary>Jenelius's importance: the rise in the mean cost of a trip at free flow without the link.</summary>
    Importance,

    /// <summary>The share of Nagurney and Qiang's network efficiency that is lost with the link.</summary>
    Efficiency,

    /// <summary>Volume / capacity in the undamaged network.</summary>
    Vc,

    /// <summary>Travel time / free-flow time in the undamaged network.</summary>
    Delay,
}

public sealed record RankOptions
{
    /// <summary>At least one. The first orders the links.</summary>
    public IReadOnlyList<RankMetric> Metrics { get; init; } = Enum.GetValues<RankMetric>();

    /// <summary>The links to score; null for all.</summary>
    public IReadOnlyList<int>? Links { get; init; }

    /// <summary>
    /// Looks only for so many of the highest finite network robustness indices, and estimates the other links. The
    /// first metric must then be that one. Null scores every link.
    /// </summary>
    public int? Top { get; init; }

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public double? UnservedCost { get; init; }
}
