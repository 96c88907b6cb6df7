using System.Collections.Immutable;

namespace NetResilience.Analyses.Robustness;

/// <summary>
/// Total cost under the two behaviours. It is what a system optimum minimises: travel time, plus
/// weighted tolls and distance and the penalty for each unserved trip where there are any.
/// </summary>
public readonly record struct TotalCosts(double UserEquilibrium, double SystemOptimum)
{
    /// <summary>Null if travel costs nothing.</summary>
    public double? PriceOfAnarchy => SystemOptimum > 0 ? UserEquilibrium / SystemOptimum : null;
}

/// <summary>
/// The relative total cost indices at one power and retention. An index is null if undamaged travel costs nothing.
/// </summary>
/// <param name="Power">Null if the links keep their own, and those differ.</param>
public sealed record RobustnessRow(double? Power, double Retention, TotalCosts Undamaged, TotalCosts Degraded)
{
    // A smaller index, in percent, is within the error of the equilibria, and no ground for a ratio.
    private const double LeastIndex = 1e-6;

    public double? UeIndexPercent => Rise(Undamaged.UserEquilibrium, Degraded.UserEquilibrium);

    public double? SoIndexPercent => Rise(Undamaged.SystemOptimum, Degraded.SystemOptimum);

    /// <summary>The SO index over the UE index: above 1 where user equilibrium is the more robust.</summary>
    public double? IndexRatio => Math.Abs(UeIndexPercent ?? 0) > LeastIndex ? SoIndexPercent / UeIndexPercent : null;

    private static double? Rise(double before, double after) => before > 0 ? (after - before) / before * 100 : null;
}

/// <param name="Rows">By power, then by retention, as given.</param>
public sealed record RobustnessResult(
    ResultStatus Status,
    ImmutableArray<RobustnessRow> Rows,
    ImmutableArray<string> Warnings
);
