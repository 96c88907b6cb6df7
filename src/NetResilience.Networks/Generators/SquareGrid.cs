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
        Network network = DrawNetwork(side, random);
        Demand demand = DrawDemand(network, random);
        return new TrafficModel(network, demand);
    }

    private static Network DrawNetwork(int side, SeededRandom random)
    {
        var positions = new Position[side * side];
        var links = new List<Link>();
        for (int from = 0; from < positions.Length; from++)
        {
            positions[from] = new Position(from % side, side - 1 - from / side);
            foreach (int to in Neighbours(from, side))
            {
                double time = random.Pick(Times);
                double capacity = random.Pick(Capacities);
                string id = ClassicNetworks.IdOf(links.Count);
                links.Add(new Link(id, from, to, capacity, DelayFunction.Bpr(time)) { Length = time });
            }
        }

        return new Network(ClassicNetworks.NodesAt(positions), links);
    }

    private static Demand DrawDemand(Network network, SeededRandom random)
    {
        int count = network.Nodes.Length;
        double[] population = new double[count];
        for (int node = 0; node < count; node++)
            population[node] = random.Pick(Populations);

        var shortest = new FreeFlowTimes(network);
        var trips = new List<TripPair>(count * (count - 1));
        for (int origin = 0; origin < count; origin++)
        {
            ReadOnlySpan<double> times = shortest.From(origin);
            for (int to = 0; to < count; to++)
            {
                if (to != origin)
                    trips.Add(new TripPair(origin, to, population[origin] * population[to] / (times[to] * times[to])));
            }
        }

        return new Demand(trips);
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
