namespace NetResilience.Networks;

/// <summary>
/// Dijkstra's cheapest routes over the open links, at any link costs, for work outside the equilibrium solver. Not
/// thread-safe.
/// </summary>
/// <param name="towardsRoot">The routes end at the root instead of starting there.</param>
internal sealed class RouteTree(Network network, bool towardsRoot = false)
{
    private readonly int[][] _onward = Onward(network, towardsRoot);
    private readonly int[] _nearEnds = [.. network.Links.Select(link => towardsRoot ? link.To : link.From)];
    private readonly int[] _farEnds = [.. network.Links.Select(link => towardsRoot ? link.From : link.To)];
    private readonly int[] _reachedBy = new int[network.Nodes.Length];
    private readonly bool[] _isSettled = new bool[network.Nodes.Length];
    private readonly PriorityQueue<int, double> _queue = new();
    private int _root;

    /// <summary>By node, after <see cref="Grow"/>; infinite where there is no route.</summary>
    public double[] Costs { get; } = new double[network.Nodes.Length];

    /// <summary>Reaches every node.</summary>
    public RouteTree Grow(int root, ReadOnlySpan<double> linkCosts)
    {
        Begin(root);
        while (_queue.Count > 0)
            SettleNext(linkCosts);
        return this;
    }

    public void Begin(int root)
    {
        Array.Fill(Costs, double.PositiveInfinity);
        Array.Clear(_isSettled);
        _queue.Clear();
        _root = root;
        Costs[root] = 0;
        _queue.Enqueue(root, 0);
    }

    /// <summary>
    /// The cost to one node. The search goes on from where the last call since <see cref="Begin"/> left it, so the link
    /// costs must be the same.
    /// </summary>
    public double Reach(int node, ReadOnlySpan<double> linkCosts)
    {
        while (!_isSettled[node] && _queue.Count > 0)
            SettleNext(linkCosts);
        return Costs[node];
    }

    /// <summary>The links from a node back to the root; none if it was not reached.</summary>
    public int[] Route(int node)
    {
        var links = new List<int>();
        while (node != _root && _isSettled[node])
        {
            int link = _reachedBy[node];
            links.Add(link);
            node = _nearEnds[link];
        }

        return [.. links];
    }

    private static int[][] Onward(Network network, bool towardsRoot)
    {
        var byNode = new LinksByNode(network, link => towardsRoot ? link.To : link.From);
        Func<int, bool> isOpen = link => !network.Links[link].IsClosed;
        return [.. Enumerable.Range(0, network.Nodes.Length).Select(node => byNode[node].Where(isOpen).ToArray())];
    }

    private void SettleNext(ReadOnlySpan<double> linkCosts)
    {
        int node = _queue.Dequeue();
        if (_isSettled[node])
            return;
        _isSettled[node] = true;
        if (node != _root && !network.Nodes[node].AllowsThroughTraffic)
            return;
        double[] costs = Costs;
        double cost = Costs[node];
        foreach (int link in _onward[node])
        {
            int next = _farEnds[link];
            double nextCost = cost + linkCosts[link];
            if (nextCost >= costs[next])
                continue;
            costs[next] = nextCost;
            _reachedBy[next] = link;
            _queue.Enqueue(next, nextCost);
        }
    }
}
