using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>
/// A lower bound on total travel time that is linear in the capacities, from the marginal costs of any flow, however
/// roughly it was solved. It holds for all plans that keep that flow's closed links closed. docs/restoration.md has the
/// proof.
/// </summary>
internal sealed class ShadowPriceBound
{
    // Far above the rounding of the sums, and far below a tie.
    private const double Margin = 1e-11;

    private readonly double _atRelaxed;
    private readonly double[] _relaxed;
    private readonly (double Price, double Volume)[] _mayBeCutOff;

    /// <param name="solver">
    /// Has just solved the system optimum of travel time alone at these <paramref name="capacities"/>.
    /// </param>
    /// <param name="fragilePairs">The OD pairs that have no route without repairs.</param>
    public ShadowPriceBound(
        EquilibriumSolver solver,
        SolveSummary summary,
        double[] capacities,
        RepairSpace space,
        int[] fragilePairs
    )
    {
        TrafficModel model = solver.Model;
        double ShadowPriceOf(int link) =>
            CapacityShadowPrice.Of(model.Network.Links[link].Delay, solver.Flows[link], capacities[link]);

        double routeCosts = 0;
        for (int pair = 0; pair < solver.PairCosts.Length; pair++)
        {
            if (double.IsFinite(solver.PairCosts[pair]))
                routeCosts += model.Demand.Pairs[pair].Volume * solver.PairCosts[pair];
        }

        double capacityValue = 0;
        for (int link = 0; link < capacities.Length; link++)
            capacityValue += ShadowPriceOf(link) * capacities[link];

        _atRelaxed = routeCosts * (1 - Margin) - capacityValue * (1 + Margin);
        _relaxed = Array.ConvertAll(space.Links, link => capacities[link]);
        _mayBeCutOff =
        [
            .. fragilePairs
                .Select(pair => (Price: solver.PairCosts[pair], model.Demand.Pairs[pair].Volume))
                .Where(pair => double.IsFinite(pair.Price))
                .OrderDescending(),
        ];
        ShadowPrices = Array.ConvertAll(space.Links, ShadowPriceOf);
        LeastCutOff = summary.CutOffDemand;
    }

    /// <summary>By site, how far the bound falls with a unit of capacity.</summary>
    public double[] ShadowPrices { get; }

    /// <summary>The trips that every plan leaves cut off.</summary>
    public double LeastCutOff { get; }

    /// <summary>
    /// The bound for the plans of a branch that cut off no more than <see cref="LeastCutOff"/>: a fractional knapsack
    /// spends the money that is left.
    /// </summary>
    public double Least(RepairSpace space, int[] levels, double money)
    {
        double bound = _atRelaxed;
        var steps = new List<(double Gain, double Cost)>();
        for (int site = 0; site < levels.Length; site++)
        {
            bound -= ShadowPrices[site] * (space.Capacities[site][Math.Max(levels[site], 0)] - _relaxed[site]);
            if (levels[site] == RepairBranch.Undecided && ShadowPrices[site] > 0)
                AddEnvelope(steps, space.Capacities[site], space.Costs[site], ShadowPrices[site], money);
        }

        steps.Sort((a, b) => (a.Cost / a.Gain).CompareTo(b.Cost / b.Gain));
        foreach ((double gain, double cost) in steps)
        {
            if (cost > money)
                return bound - gain * money / cost;
            bound -= gain;
            money -= cost;
        }

        return bound;
    }

    /// <summary>The most that the bound falls if a plan cuts off this many trips in all.</summary>
    public double Relief(double cutOff)
    {
        double relief = 0;
        double trips = cutOff - LeastCutOff;
        for (int pair = 0; pair < _mayBeCutOff.Length && trips > 0; pair++)
        {
            (double price, double volume) = _mayBeCutOff[pair];
            relief += price * Math.Min(trips, volume);
            trips -= volume;
        }

        return relief;
    }

    // Adds the segments of the concave envelope of a site's capacity as a function of the money spent on it.
    private static void AddEnvelope(
        List<(double, double)> steps,
        double[] capacities,
        double[] costs,
        double shadowPrice,
        double money
    )
    {
        int from = 0;
        while (NextCorner(capacities, costs, from, money) is { } next)
        {
            double gain = shadowPrice * (capacities[next] - capacities[from]);
            if (gain > 0)
                steps.Add((gain, Math.Max(costs[next] - costs[from], 0)));
            from = next;
        }
    }

    // The affordable higher level that adds capacity at the least unit cost; null if none adds any.
    private static int? NextCorner(double[] capacities, double[] costs, int from, double money)
    {
        int? next = null;
        double leastUnitCost = double.PositiveInfinity;
        for (int level = from + 1; level < costs.Length; level++)
        {
            double added = capacities[level] - capacities[from];
            double unitCost = (costs[level] - costs[from]) / added;
            if (costs[level] <= money && added > 0 && unitCost <= leastUnitCost)
            {
                next = level;
                leastUnitCost = unitCost;
            }
        }

        return next;
    }
}
