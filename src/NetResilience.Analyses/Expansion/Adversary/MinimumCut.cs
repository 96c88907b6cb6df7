using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// Ford and Fulkerson's method with shortest augmenting paths. Arc 2 × link runs along a link, and the next arc
/// against it.
/// </summary>
internal sealed class MinimumCut(Network network)
{
    private readonly ILookup<int, int> _leaving = Enumerable
        .Range(0, 2 * network.Links.Length)
        .ToLookup(arc => Tail(network, arc));

    /// <summary>The links of least capacity that part the two nodes; none if they are apart already.</summary>
    public int[] Between(int origin, int destination, double[] capacities)
    {
        double[] residual = new double[2 * capacities.Length];
        foreach ((int index, Link link) in network.Links.Index())
        {
            if (link.From == origin || network.Nodes[link.From].AllowsThroughTraffic)
                residual[2 * index] = capacities[index];
        }

        Dictionary<int, int> arcInto = BreadthFirstTree(origin, residual);
        while (arcInto.ContainsKey(destination))
        {
            Augment(origin, destination, arcInto, residual);
            arcInto = BreadthFirstTree(origin, residual);
        }

        bool IsInCut(int link) =>
            residual[2 * link + 1] > 0
            && arcInto.ContainsKey(network.Links[link].From)
            && !arcInto.ContainsKey(network.Links[link].To);
        return [.. Enumerable.Range(0, capacities.Length).Where(IsInCut)];
    }

    private static int Tail(Network network, int arc) =>
        arc % 2 == 0 ? network.Links[arc / 2].From : network.Links[arc / 2].To;

    private static int Reverse(int arc) => arc ^ 1;

    private void Augment(int origin, int destination, Dictionary<int, int> arcInto, double[] residual)
    {
        var path = new List<int>();
        for (int node = destination; node != origin; node = Tail(network, path[^1]))
            path.Add(arcInto[node]);

        double flow = path.Min(arc => residual[arc]);
        foreach (int arc in path)
        {
            residual[arc] -= flow;
            residual[Reverse(arc)] += flow;
        }
    }

    // For each node that the residual network reaches, the arc that leads into it.
    private Dictionary<int, int> BreadthFirstTree(int origin, double[] residual)
    {
        var arcInto = new Dictionary<int, int> { [origin] = -1 };
        var queue = new Queue<int>([origin]);
        while (queue.TryDequeue(out int node))
        {
            foreach (int arc in _leaving[node])
            {
                int head = Tail(network, Reverse(arc));
                if (residual[arc] > 0 && arcInto.TryAdd(head, arc))
                    queue.Enqueue(head);
            }
        }

        return arcInto;
    }
}
