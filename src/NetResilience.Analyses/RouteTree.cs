using NetResilience.Networks;

namespace NetResilience.Analyses;

/// <summary>Cheapest routes at any link costs, for work outside the equilibrium solver. Not thread-safe.</summary>
/// <param name="towardsRoot">The routes end at the root instead of starting there.</param>
internal sealed class RouteTree(Network network, bool towardsRoot = false)
{
    private readonly int[][] _onward = Onward(network, towardsRoot);
    private readonly int[] _reachedBy = new int[network.Nodes.Length];
    private readonly PriorityQueue<int, double> _queue = new();

    /// <summary>By node; infinite where there is no route over open links.</summary>
    public double[] Costs { get; } = new double[network.Nodes.Length];

    public RouteTree Grow(int root, ReadOnlySpan<double> linkCosts)
    {
        Array.Fill(Costs, double.PositiveInfinity);
        Array.Fill(_reachedBy, -1);
        _queue.Enqueue(root, Costs[root] = 0);
        while (_queue.TryDequeue(out int node, out double cost))
        {
            if (cost > Costs[node] || (node != root && !network.Nodes[node].AllowsThroughTraffic))
                continue;
            foreach (int link in _onward[node])
            {
                int next = towardsRoot ? network.Links[link].From : network.Links[link].To;
                if (cost + linkCosts[link] >= Costs[next])
                    continue;
                _reachedBy[next] = link;
                _queue.Enqueue(next, Costs[next] = cost + linkCosts[link]);
            }
        }

        return this;
    }

    /// <summary>The links from the node back to the root.</summary>
    public IEnumerable<int> Route(int node)
    {
        for (int link = _reachedBy[node]; link >= 0; link = _reachedBy[towardsRoot ? network.Links[link].To : network.Links[link].From])
            yield return link;
    }

    private static int[][] Onward(Network network, bool towardsRoot)
    {
        ILookup<int, int> byNode = Enumerable.Range(0, network.Links.Length).Where(link => !network.Links[link].IsClosed)
            .ToLookup(link => towardsRoot ? network.Links[link].To : network.Links[link].From);
        return [.. Enumerable.Range(0, network.Nodes.Length).Select(node => byNode[node].ToArray())];
    }
}
