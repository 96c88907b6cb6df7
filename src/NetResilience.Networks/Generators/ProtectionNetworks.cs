namespace NetResilience.Networks.Generators;

/// <summary>
/// The two-way networks of Allen, Terekhov and Gabriel (2021), with capacities of 8 and 8 trips each way
/// between two nodes. The paper draws their costs at random; these are BPR costs at the mean of its draws.
/// </summary>
public static class ProtectionNetworks
{
    public const string GridName = "allen-grid",
        NguyenDupuisName = "allen-nguyen-dupuis";

    private const double Capacity = 8,
        Trips = 8,
        FreeFlowTime = 6;

    /// <summary>4 × 4 nodes, with trips between opposite corners.</summary>
    public static TrafficModel Grid() => TwoWay(SquareGrid.Generate(4, seed: 0).Network, 0, 15);

    /// <summary>With trips between nodes 1 and 3.</summary>
    public static TrafficModel NguyenDupuis() => TwoWay(ClassicNetworks.NguyenDupuis().Network, 0, 2);

    private static TrafficModel TwoWay(Network layout, int one, int other)
    {
        IEnumerable<Link> links = layout
            .Links.SelectMany(link => ((int From, int To)[])[(link.From, link.To), (link.To, link.From)])
            .Distinct()
            .Order()
            .Select(
                (ends, i) =>
                    new Link(ClassicNetworks.IdOf(i), ends.From, ends.To, Capacity, DelayFunction.Bpr(FreeFlowTime))
                    {
                        Length = 1,
                    }
            );
        return new TrafficModel(
            new Network(layout.Nodes, links),
            new Demand([new TripPair(one, other, Trips), new TripPair(other, one, Trips)])
        );
    }
}
