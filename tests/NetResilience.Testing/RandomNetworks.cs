using NetResilience.Networks;

namespace NetResilience.Testing;

/// <summary>Seeded small networks with every awkward trait that real files have.</summary>
public static class RandomNetworks
{
    private static readonly double[] Powers = [0, 0.3, 0.5, 1, 1, 2, 3.7, 4, 4, 4, 6.5];

    /// <summary>
    /// Has, by chance: parallel links, loops, free links and cycles of them, constant and concave
    /// costs, closed links, tolls, zones that may not be passed, and pairs with no route.
    /// </summary>
    public static TrafficModel Awkward(int seed, int maxNodes = 24)
    {
        var random = new SeededRandom(seed);
        int nodeCount = 3 + random.Next(maxNodes - 2);
        Node[] nodes = [.. Enumerable.Range(0, nodeCount).Select(node => new Node($"n{node}", random.Next(6) > 0))];
        var links = new List<Link>();
        void Add(int from, int to, DelayFunction delay) =>
            links.Add(
                new Link($"l{links.Count}", from, to, random.Next(25) == 0 ? 0 : 5 + 20 * random.NextDouble(), delay)
                {
                    Length = delay.FreeFlowTime,
                    Toll = random.Next(8) == 0 ? 3 : 0,
                }
            );
        for (int road = nodeCount + random.Next(2 * nodeCount); road > 0; road--)
        {
            (int from, int to) = (random.Next(nodeCount), random.Next(nodeCount));
            DelayFunction delay = Delay(random);
            Add(from, to, delay);
            if (random.Next(3) > 0)
                Add(to, from, delay);
            if (random.Next(6) == 0)
                Add(from, to, Delay(random));
        }

        TripPair[] pairs =
        [
            .. from origin in Enumerable.Range(0, nodeCount)
            from destination in Enumerable.Range(0, nodeCount)
            where random.Next(3) == 0
            select new TripPair(origin, destination, 60.0 / nodeCount * random.NextDouble()),
        ];
        return new TrafficModel(
            new Network(nodes, links),
            new Demand(pairs),
            tollWeight: random.Next(2),
            distanceWeight: 0.1 * random.Next(2)
        );
    }

    private static DelayFunction Delay(SeededRandom random) =>
        random.Next(10) switch
        {
            0 => DelayFunction.Bpr(0),
            1 => DelayFunction.Linear(0, random.NextDouble()),
            2 => DelayFunction.Bpr(1 + random.Next(5), b: 0),
            _ => DelayFunction.Bpr(1 + random.Next(9), random.NextDouble(), random.Pick(Powers)),
        };
}
