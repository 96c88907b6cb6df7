using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>Ford and Fulkerson's method with shortest augmenting paths. Arc 2 × link runs along a link, and the next one against it.</summary>
internal sealed class MinimumCut(Network network)
{
    private readonly ILookup<int, int> _leaving = Enumerable
        .Range(0, 2 * network.Links.Length)
        .ToLookup(arc => Tail(network, arc));

    /// <summary>The links of least capacity that part the two nodes; none if they are apart already.</summary>
    public int[] Between(int origin, int destination, double[] capacities)
    {
        bool IsUsable(Link link) => link.From == origin || network.Nodes[link.From].AllowsThroughTraffic;
        double[] room =
        [
            .. network.Links.SelectMany((link, index) => (double[])[IsUsable(link) ? capacities[index] : 0, 0]),
        ];
        Dictionary<int, int> arrivals;
        while ((arrivals = Reach(origin, room)).ContainsKey(destination))
        {
            var path = new List<int>();
            for (int node = destination; node != origin; node = Tail(network, path[^1]))
                path.Add(arrivals[node]);
            double flow = path.Min(arc => room[arc]);
            foreach (int arc in path)
                (room[arc], room[arc ^ 1]) = (room[arc] - flow, room[arc ^ 1] + flow);
        }

        return
        [
            .. Enumerable
                .Range(0, capacities.Length)
                .Where(link =>
                    room[2 * link + 1] > 0
                    && arrivals.ContainsKey(network.Links[link].From)
                    && !arrivals.ContainsKey(network.Links[link].To)
                ),
        ];
    }

    private static int Tail(Network network, int arc) =>
        arc % 2 == 0 ? network.Links[arc / 2].From : network.Links[arc / 2].To;

    private Dictionary<int, int> Reach(int origin, double[] room)
    {
        var arrivals = new Dictionary<int, int> { [origin] = -1 };
        var queue = new Queue<int>([origin]);
        while (queue.TryDequeue(out int node))
        {
            foreach (int arc in _leaving[node])
            {
                if (room[arc] > 0 && arrivals.TryAdd(Tail(network, arc ^ 1), arc))
                    queue.Enqueue(Tail(network, arc ^ 1));
            }
        }

        return arrivals;
    }
}
