namespace NetResilience.Networks.Generators;

/// <summary>The random grids of Starita and Scaparra (2020), section 4.1, before demand is scaled down.</summary>
public static class SquareGrid
{
    public const int SmallestSide = 2;
    public const int LargestSide = 30;

    private static readonly double[] Capacities = [1500, 3000, 4500];
    private static readonly double[] Times = [4, 8, 12];
    private static readonly double[] Populations = [300, 450, 600];

    /// <summary>
    /// <paramref name="side"/>² nodes, numbered row by row. Each direction of a road draws its own
    /// capacity and time. Trips are population × population / (free-flow time)².
    /// </summary>
    public static TrafficModel Generate(int side, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(side, SmallestSide);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(side, LargestSide);
        var random = new SeededRandom(seed);
        int count = side * side;
        var links = new List<Link>();
        for (int from = 0; from < count; from++)
        {
            foreach (int to in Neighbours(from, side))
            {
                double time = random.Pick(Times);
                links.Add(
                    new Link(
                        ClassicNetworks.IdOf(links.Count),
                        from,
                        to,
                        random.Pick(Capacities),
                        DelayFunction.Bpr(time)
                    )
                    {
                        Length = time,
                    }
                );
            }
        }

        double[] population = [.. Enumerable.Range(0, count).Select(_ => random.Pick(Populations))];
        IEnumerable<Position> positions = Enumerable
            .Range(0, count)
            .Select(node => new Position(node % side, side - 1 - node / side));
        var network = new Network(ClassicNetworks.NodesAt(positions), links);
        var shortest = new FreeFlowTimes(network);
        IEnumerable<TripPair> trips = Enumerable
            .Range(0, count)
            .SelectMany(origin =>
                shortest
                    .From(origin)
                    .ToArray()
                    .Select(
                        (time, to) =>
                            new TripPair(
                                origin,
                                to,
                                to == origin ? 0 : population[origin] * population[to] / (time * time)
                            )
                    )
            );
        return new TrafficModel(network, new Demand(trips));
    }

    private static IEnumerable<int> Neighbours(int node, int side)
    {
        if (node >= side)
            yield return node - side;
        if (node % side > 0)
            yield return node - 1;
        if (node % side < side - 1)
            yield return node + 1;
        if (node < side * (side - 1))
            yield return node + side;
    }
}
