using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>Each pair's cheapest route over the open links, at any link prices. Not thread-safe.</summary>
internal sealed class CheapestRoutes(TrafficModel model)
{
    private readonly RouteTree _tree = new(model.Network);

    /// <summary>
    /// What all trips pay if each takes its cheapest route, or stays home where that is cheaper. A trip
    /// with no route pays <paramref name="homeCost"/> if that is finite, and else nothing.
    /// </summary>
    /// <param name="prices">By link, zero or more.</param>
    /// <param name="visit">Gets each pair that has a route, and its cost. It may call <see cref="RouteOf"/> for that pair.</param>
    public double Total(double[] prices, double homeCost, Action<int, double>? visit = null)
    {
        double total = 0;
        for (int pair = 0, searched = -1; pair < model.Demand.Pairs.Length; pair++)
        {
            (int origin, int destination, double volume) = model.Demand.Pairs[pair];
            if (origin != searched)
                _tree.Begin(searched = origin);
            double cost = _tree.Reach(destination, prices);
            if (double.IsFinite(cost))
                visit?.Invoke(pair, cost);
            if (Math.Min(cost, homeCost) is < double.PositiveInfinity and double paid)
                total += volume * paid;
        }

        return total;
    }

    /// <summary>The links of the route, last first.</summary>
    public int[] RouteOf(int pair) => _tree.Route(model.Demand.Pairs[pair].Destination);
}
