using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>Each OD pair's cheapest route over the open links, at any link prices. Not thread-safe.</summary>
internal sealed class CheapestRoutes(TrafficModel model)
{
    private readonly RouteTree _tree = new(model.Network);

    /// <summary>By link, what a vehicle pays on an empty network.</summary>
    public static double[] FreeFlowPrices(TrafficModel model) =>
        [.. model.Network.Links.Select(link => link.Delay.FreeFlowTime + model.FixedCost(link))];

    /// <summary>What all trips pay if each takes its cheapest route, or goes unserved where that is cheaper.</summary>
    /// <param name="prices">By link, zero or more.</param>
    /// <param name="unservedCost">
    /// The penalty for each unserved trip. If it is infinite, a trip with no route pays nothing.
    /// </param>
    /// <param name="visit">
    /// Gets each OD pair that has a route, and its cost. It may call <see cref="RouteOf"/> for that pair.
    /// </param>
    public double Total(double[] prices, double unservedCost, Action<int, double>? visit = null)
    {
        double total = 0;
        int treeOrigin = -1;
        for (int pair = 0; pair < model.Demand.Pairs.Length; pair++)
        {
            (int origin, int destination, double volume) = model.Demand.Pairs[pair];
            if (origin != treeOrigin)
            {
                _tree.Begin(origin);
                treeOrigin = origin;
            }

            double cost = _tree.Reach(destination, prices);
            if (double.IsFinite(cost))
                visit?.Invoke(pair, cost);
            double paid = Math.Min(cost, unservedCost);
            if (paid < double.PositiveInfinity)
                total += volume * paid;
        }

        return total;
    }

    /// <summary>The links of the route, last first.</summary>
    public int[] RouteOf(int pair) => _tree.Route(model.Demand.Pairs[pair].Destination);
}
