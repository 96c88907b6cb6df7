using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Where a network's open links lead.</summary>
internal static class Reachability
{
    public static int[][] Neighbours(Network network, Func<Link, (int Node, int Neighbour)> ends)
    {
        ILookup<int, int> byNode = network
            .Links.Where(link => !link.IsClosed)
            .Select(ends)
            .ToLookup(pair => pair.Node, pair => pair.Neighbour);
        return [.. Enumerable.Range(0, network.Nodes.Length).Select(node => byNode[node].ToArray())];
    }

    public static List<TripPair> Unreachable(Network network, Demand demand, int[][] ahead, int[][] behind)
    {
        // Nearly every pair has a route through the best-connected junction, so two searches spare one for each origin.
        int hub = Enumerable
            .Range(0, ahead.Length)
            .MaxBy(node =>
                network.Nodes[node].AllowsThroughTraffic ? Math.Min(ahead[node].Length, behind[node].Length) : -1
            );
        bool[] fromHub = Reach(network, hub, ahead),
            toHub = network.Nodes[hub].AllowsThroughTraffic ? Reach(network, hub, behind) : new bool[ahead.Length];
        var stranded = new List<TripPair>();
        (int Origin, bool[] Reached) last = (-1, []);
        foreach (TripPair pair in demand.Pairs)
        {
            if (toHub[pair.Origin] && fromHub[pair.Destination])
                continue;
            if (last.Origin != pair.Origin)
                last = (pair.Origin, Reach(network, pair.Origin, ahead));
            if (!last.Reached[pair.Destination])
                stranded.Add(pair);
        }

        return stranded;
    }

    private static bool[] Reach(Network network, int start, int[][] neighbours)
    {
        bool[] reached = new bool[neighbours.Length];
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
}
