using NetResilience.Networks;

namespace NetResilience.Studies;

internal static class Zones
{
    /// <summary>The nodes where trips start or end, in the network's order.</summary>
    public static int[] Of(Demand demand)
    {
        IEnumerable<int> origins = demand.Pairs.Select(pair => pair.Origin);
        IEnumerable<int> destinations = demand.Pairs.Select(pair => pair.Destination);
        return [.. origins.Union(destinations).Order()];
    }
}
