using System.Runtime.CompilerServices;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// An upper bound on a closure's value, from a flow near its equilibrium and that flow's gap. docs/proofs.md has the
/// proof.
/// </summary>
/// <param name="Value">Of the flow.</param>
/// <param name="Paid">By all trips, with the penalty for those that choose to go unserved.</param>
/// <param name="Steepness">Σ flow² × slope, or more.</param>
/// <param name="Power">The greatest of any link.</param>
internal readonly record struct GapBound(double Value, double Gap, double Paid, double Steepness, double Power)
{
    // Covers the rounding of the gap and of the sums.
    private const double Margin = 1e-9;

    public double ValueAtMost => ValueAtMostAt(Gap);

    /// <summary>It needs convex delays, and drivers who pay for time alone.</summary>
    public static bool HoldsFor(WorkContext context) =>
        context.Cached(nameof(GapBound), () => new StrongBox<bool>(HoldsFor(context.Model)), _ => 32).Value;

    private static bool HoldsFor(TrafficModel model) =>
        model.Network.Links.All(link =>
            model.FixedCost(link) == 0 && (link.Delay.DelayAtCapacity == 0 || link.Delay.Power is 0 or >= 1)
        );

    public static GapBound Of(
        SearchSpace space,
        SolveSummary summary,
        EquilibriumSolver solved,
        ReadOnlySpan<double> capacities
    )
    {
        Network network = solved.Model.Network;
        double steepness = Analyses.Steepness.Of(network, solved.Flows, capacities);
        double power = ValueBoundBuilder.LargestPower(network);
        return new GapBound(space.Value(summary), summary.RelativeGap, space.Settings.Value(summary), steepness, power);
    }

    /// <summary>
    /// A gap that would probably show the value to be below the floor; null if only a full solve would.
    /// </summary>
    public double? GapToDismiss(double floor, double fullGap)
    {
        for (double gap = Gap / 4; gap > 10 * fullGap; gap /= 2)
        {
            if (ValueAtMostAt(2 * gap) < floor)
                return gap;
        }

        return null;
    }

    private double ValueAtMostAt(double gap)
    {
        double excess = (gap + 1e-14) * Paid;
        return (Value + Power * excess + Math.Sqrt(2 * Steepness * excess)) * (1 + Margin);
    }
}
