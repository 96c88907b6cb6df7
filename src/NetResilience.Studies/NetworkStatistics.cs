using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>Table 2 of Starita and Scaparra (2020), which describes their networks.</summary>
internal static class NetworkStatistics
{
    /// <param name="row">The network's name in the table.</param>
    public static void Compare(TrafficModel model, string row, ComparisonTable table)
    {
        Network network = model.Network;
        int[] zones = Zones.Of(model.Demand);
        table.AddText(
            "Table 2",
            $"{row}: nodes, links, zones, pairs of zones",
            $"{network.Nodes.Length}, {network.Links.Length}, {zones.Length}, {zones.Length * (zones.Length - 1L)}"
        );
        table.AddNumber(
            "Table 2",
            $"{row}: mean shortest path",
            MeanShortestPath(network, zones),
            Tolerances.Rounding,
            "Ours is in free-flow time, between zones; the paper does not say."
        );
        table.AddNumber(
            "Table 2",
            $"{row}: transitivity",
            Transitivity(network),
            Tolerances.Rounding,
            "Ours is the share of two-link paths that a third link closes to a loop."
        );
    }

    // Over the pairs of zones that have a route.
    private static double MeanShortestPath(Network network, int[] zones)
    {
        var search = new FreeFlowTimes(network);
        var times = new List<double>();
        foreach (int origin in zones)
        {
            double[] timeTo = search.From(origin).ToArray();
            times.AddRange(zones.Where(zone => zone != origin).Select(zone => timeTo[zone]).Where(double.IsFinite));
        }

        return times.Sum() / times.Count;
    }

    private static double Transitivity(Network network)
    {
        ILookup<int, int> next = network.Links.ToLookup(link => link.From, link => link.To);
        int paths = 0;
        int loops = 0;
        foreach (Link link in network.Links)
        {
            foreach (int third in next[link.To].Where(node => node != link.From))
            {
                paths++;
                if (next[third].Contains(link.From))
                    loops++;
            }
        }

        return loops / (double)paths;
    }
}
