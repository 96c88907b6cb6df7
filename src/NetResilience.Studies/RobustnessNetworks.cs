using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>The small networks of <see cref="RobustnessStudy"/>.</summary>
internal static class RobustnessNetworks
{
    // The slides' theorems hold for any parallel links. With these numbers, which are ours, every link carries
    // traffic at every retention.
    public const double ParallelK = 0.15;
    public const double ParallelTrips = 400;

    public static double[] ParallelCapacities { get; } = [20, 30, 50];

    public static TrafficModel Example1() =>
        Model(
            k: 1,
            links: [(0, 1, 10, 100), (1, 2, 10, 50), (1, 3, 10, 60), (0, 2, 10, 10), (0, 3, 10, 20)],
            trips: [new TripPair(0, 2, 10), new TripPair(0, 3, 20)]
        );

    public static TrafficModel Braess() =>
        Model(
            k: 1,
            links: [(0, 1, 1, 20), (0, 2, 50, 50), (1, 3, 50, 50), (2, 3, 1, 20), (1, 2, 10, 100)],
            trips: [new TripPair(0, 3, 110)]
        );

    /// <param name="times">The free-flow times of the three links.</param>
    public static TrafficModel ParallelLinks(double[] times) =>
        Model(
            k: ParallelK,
            links: [.. times.Zip(ParallelCapacities, (time, capacity) => (0, 1, time, capacity))],
            trips: [new TripPair(0, 1, ParallelTrips)]
        );

    /// <summary>Links that cost time × (1 + k (flow / capacity)^power), between nodes counted from 0.</summary>
    private static TrafficModel Model(
        double k,
        (int From, int To, double Time, double Capacity)[] links,
        TripPair[] trips
    )
    {
        Link LinkAt(int index)
        {
            (int from, int to, double time, double capacity) = links[index];
            char id = (char)('a' + index);
            return new Link($"{id}", from, to, capacity, DelayFunction.Bpr(time, k));
        }

        int nodeCount = links.Max(link => link.To) + 1;
        IEnumerable<Node> nodes = Enumerable.Range(1, nodeCount).Select(node => new Node($"{node}"));
        var network = new Network(nodes, Enumerable.Range(0, links.Length).Select(LinkAt));
        return new TrafficModel(network, new Demand(trips));
    }
}
