using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Where a network's open links lead.</summary>
internal sealed class Reachability(Network network)
{
    private readonly Neighbours _successors = new(network, link => link.From, link => link.To);
    private readonly Neighbours _predecessors = new(network, link => link.To, link => link.From);

    public bool HasExit(int node) => _successors[node].Length > 0;

    public bool HasEntry(int node) => _predecessors[node].Length > 0;

    /// <summary>The OD pairs that have no route.</summary>
    public List<TripPair> Unreachable(Demand demand)
    {
        // Nearly every OD pair has a route through the best-connected node, so few origins need their own search.
        int hub = Hubs().First();
        bool[] fromHub = Reach(hub, _successors);
        bool[] toHub = network.Nodes[hub].AllowsThroughTraffic
            ? Reach(hub, _predecessors)
            : new bool[network.Nodes.Length];

        var unreachable = new List<TripPair>();
        int searchedOrigin = -1;
        bool[] fromOrigin = [];
        foreach (TripPair pair in demand.Pairs)
        {
            if (toHub[pair.Origin] && fromHub[pair.Destination])
                continue;
            if (searchedOrigin != pair.Origin)
            {
                searchedOrigin = pair.Origin;
                fromOrigin = Reach(pair.Origin, _successors);
            }

            if (!fromOrigin[pair.Destination])
                unreachable.Add(pair);
        }

        return unreachable;
    }

    /// <summary>
    /// By node, whether it lies in the largest part whose nodes all reach one another, among a few tried.
    /// </summary>
    public bool[] MainPart()
    {
        const int Tries = 20;
        bool[] isSeen = new bool[network.Nodes.Length];
        bool[] largest = new bool[isSeen.Length];
        foreach (int hub in Hubs().Where(node => !isSeen[node]).Take(Tries))
        {
            bool[] part = [.. Reach(hub, _successors).Zip(Reach(hub, _predecessors), (from, to) => from && to)];
            if (part.AsSpan().Count(true) > largest.AsSpan().Count(true))
                largest = part;
            for (int node = 0; node < part.Length; node++)
                isSeen[node] |= part[node];
        }

        return largest;
    }

    private IEnumerable<int> Hubs() => Enumerable.Range(0, network.Nodes.Length).OrderByDescending(ThroughDegree);

    private int ThroughDegree(int node) =>
        network.Nodes[node].AllowsThroughTraffic ? Math.Min(_successors[node].Length, _predecessors[node].Length) : -1;

    private bool[] Reach(int start, Neighbours neighbours)
    {
        bool[] reached = new bool[network.Nodes.Length];
        reached[start] = true;
        var open = new Stack<int>([start]);
        while (open.TryPop(out int node))
        {
            foreach (int next in neighbours[node])
            {
                if (!reached[next] && network.Nodes[next].AllowsThroughTraffic)
                    open.Push(next);
                reached[next] = true;
            }
        }

        return reached;
    }

    /// <summary>By node, the far ends of its open links.</summary>
    private sealed class Neighbours
    {
        private readonly int[] _starts;
        private readonly int[] _ends;

        public Neighbours(Network network, Func<Link, int> nearEnd, Func<Link, int> farEnd)
        {
            var byNode = new LinksByNode(network, nearEnd);
            _starts = new int[network.Nodes.Length + 1];
            _ends = new int[network.Links.Length];
            int count = 0;
            for (int node = 0; node < network.Nodes.Length; node++)
            {
                foreach (int link in byNode[node])
                {
                    if (!network.Links[link].IsClosed)
                        _ends[count++] = farEnd(network.Links[link]);
                }

                _starts[node + 1] = count;
            }
        }

        public ReadOnlySpan<int> this[int node] => _ends.AsSpan(_starts[node].._starts[node + 1]);
    }
}
