namespace NetResilience.Networks.Generators;

/// <summary>
/// The two-way networks of Allen, Terekhov and Gabriel (2021), with capacities of 8 and 8 trips each way
/// between two nodes. The paper draws their costs at random; these are BPR costs at the mean of its draws.
/// </summary>
public static class ProtectionNetworks
{
    public const string GridName = "allen-grid";
    public const string NguyenDupuisName = "allen-nguyen-dupuis";

    private const double Capacity = 8;
    private const double Trips = 8;
    private const double FreeFlowTime = 6;

    /// <summary>4 × 4 nodes, with trips between opposite corners.</summary>
    public static TrafficModel Grid() => TwoWay(SquareGrid.Generate(4, seed: 0).Network, 0, 15);

    /// <summary>With trips between nodes 1 and 3.</summary>
    public static TrafficModel NguyenDupuis() => TwoWay(ClassicNetworks.NguyenDupuis().Network, 0, 2);

    private static TrafficModel TwoWay(Network layout, int one, int other)
    {
        var ends = new SortedSet<(int From, int To)>();
        foreach (Link link in layout.Links)
        {
            ends.Add((link.From, link.To));
            ends.Add((link.To, link.From));
        }

        var delay = DelayFunction.Bpr(FreeFlowTime);
        var links = new List<Link>();
        foreach ((int from, int to) in ends)
            links.Add(new Link(ClassicNetworks.IdOf(links.Count), from, to, Capacity, delay) { Length = 1 });
        var demand = new Demand([new TripPair(one, other, Trips), new TripPair(other, one, Trips)]);
        return new TrafficModel(new Network(layout.Nodes, links), demand);
    }
}
