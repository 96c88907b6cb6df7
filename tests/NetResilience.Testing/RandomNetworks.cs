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

    /// <summary>
    /// Small whole times and tolls, mostly on links of constant cost, so that many routes tie. The other costs are
    /// linear, since a gap pins the flow on a flat cost only loosely.
    /// </summary>
    public static TrafficModel Tied(int seed)
    {
        var random = new SeededRandom(seed);
        const int NodeCount = 5;
        Link Draw(int index)
        {
            int from = index % NodeCount;
            int to = (from + 1 + (index < 2 * NodeCount ? 0 : random.Next(NodeCount - 1))) % NodeCount;
            var delay = DelayFunction.Bpr(1 + random.Next(3), b: random.Next(3) == 0 ? 0.5 : 0, power: 1);
            return new Link($"l{index}", from, to, 10, delay) { Toll = random.Next(3) };
        }

        Node[] nodes = [.. Enumerable.Range(0, NodeCount).Select(node => new Node($"n{node}"))];
        var demand = new Demand([new(0, 2, 9), new(1, 4, 14), new(3, 1, 6), new(4, 3, 11)]);
        return new TrafficModel(new Network(nodes, Enumerable.Range(0, 14).Select(Draw)), demand, tollWeight: 1);
    }

    /// <summary>The same links, with their ids, in another order.</summary>
    public static TrafficModel Shuffled(TrafficModel model, int seed)
    {
        var random = new SeededRandom(seed, 99);
        return model.With(new Network(model.Network.Nodes, model.Network.Links.OrderBy(_ => random.NextDouble())));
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
