using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>
/// Chooses the capacities at which a branch's continuous relaxation is solved. They only make its bound tighter or
/// looser: any positive capacities give a valid one.
/// </summary>
internal static class RelaxedCapacities
{
    // A capacity is scaled by this power of shadow price / unit cost. Above 2/5 it would oscillate on quartic costs.
    private const double Step = 0.33;

    // An undecided link keeps this share of its possible gain, so that it stays open and has a shadow price.
    private const double LeastShare = 0.02;

    private const int Bisections = 14;

    /// <summary>Shares the money among the undecided sites, moving it to where capacity is worth most.</summary>
    /// <param name="relaxed">By site; changed in place.</param>
    /// <param name="shadowPrices">By site; null before the first relaxation.</param>
    public static void Update(
        RepairSpace space,
        double[] relaxed,
        int[] undecided,
        double money,
        double[]? shadowPrices
    )
    {
        SiteRange[] ranges = Array.ConvertAll(undecided, site =>
            RangeOf(space, site, money, relaxed[site], shadowPrices?[site])
        );

        // Bisects for the common scale of the wanted capacities that spends the money.
        double tooLittle = 1e-12;
        double tooMuch = 1e12;
        for (int bisection = 0; bisection < Bisections; bisection++)
        {
            double scale = Math.Sqrt(tooLittle * tooMuch);
            double cost = 0;
            foreach (SiteRange range in ranges)
            {
                relaxed[range.Site] = Math.Clamp(scale * range.Wanted, range.Floor, range.High);
                cost += range.UnitCost * (relaxed[range.Site] - range.Low);
            }

            if (cost > money)
                tooMuch = scale;
            else
                tooLittle = scale;
        }
    }

    private static SiteRange RangeOf(RepairSpace space, int site, double money, double capacity, double? shadowPrice)
    {
        int top = space.TopLevel(site, money);
        double low = space.Capacities[site][0];
        double high = space.Capacities[site][top];
        double floor = Math.Min(low + LeastShare * (high - low), high);
        double unitCost = high > low ? space.Costs[site][top] / (high - low) : 0;
        double wanted = capacity;
        if (unitCost == 0)
            wanted = double.PositiveInfinity;
        else if (shadowPrice is { } price)
            wanted *= PortableMath.Pow(Math.Clamp(price / unitCost, 1e-30, 1e30), Step);
        return new SiteRange(site, low, floor, high, unitCost, wanted);
    }

    private readonly record struct SiteRange(
        int Site,
        double Low,
        double Floor,
        double High,
        double UnitCost,
        double Wanted
    );
}
