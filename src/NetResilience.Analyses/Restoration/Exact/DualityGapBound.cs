using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>
/// A lower bound on total travel time at equilibrium, from a flow near it and its gap. docs/restoration.md has the
/// proof.
/// </summary>
internal static class DualityGapBound
{
    /// <summary>For fixed demand, and drivers who pay travel time alone.</summary>
    public static double Of(
        Network network,
        SolveSummary summary,
        ReadOnlySpan<double> flows,
        ReadOnlySpan<double> capacities
    )
    {
        double steepness = Steepness.Of(network, flows, capacities);
        double greatestPower = 0;
        for (int link = 0; link < flows.Length; link++)
        {
            DelayFunction delay = network.Links[link].Delay;
            if (flows[link] > 0 && delay.DelayAtCapacity > 0)
                greatestPower = Math.Max(greatestPower, delay.Power);
        }

        // The added share covers the rounding of the gap itself.
        double excess = (summary.RelativeGap + 1e-14) * summary.TotalTravelTime;
        return summary.TotalTravelTime - (1 + greatestPower) * excess - Math.Sqrt(2 * steepness * excess);
    }
}
