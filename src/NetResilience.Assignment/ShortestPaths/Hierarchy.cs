using System.Runtime.CompilerServices;
using NetResilience.Networks;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>
/// The topology of a customizable contraction hierarchy. It does not depend on costs, so one serves
/// every solve of a network, closures included. Immutable and thread-safe.
/// </summary>
/// <remarks>
/// Nodes are numbered by rank. An arc joins a node to one of higher rank, and the higher neighbours
/// of a passable node are all joined to each other. So some shortest route between any two nodes
/// first only climbs and then only descends.
/// </remarks>
internal sealed class Hierarchy
{
    private static readonly ConditionalWeakTable<Network, Lazy<Hierarchy>> Built = [];

    private Hierarchy(Network network)
    {
        NodeCount = network.Nodes.Length;
        List<int>[] neighbours = Neighbours(network);

        // No shortest route passes through a dead end, and treating it like a zone avoids ties on zero-cost links.
        bool[] passable = [.. network.Nodes.Select((node, i) => node.AllowsThroughTraffic && neighbours[i].Count > 1)];
        FirstPassable = passable.Count(isPassable => !isPassable);
        int[] order = EliminationOrder.Eliminate(neighbours, passable);
        RankOf = new int[NodeCount];
        for (int rank = 0; rank < NodeCount; rank++)
            RankOf[order[rank]] = rank;

        FirstArc = new int[NodeCount + 1];
        for (int rank = 0; rank < NodeCount; rank++)
            FirstArc[rank + 1] = FirstArc[rank] + neighbours[order[rank]].Count;
        ArcHead = new int[FirstArc[NodeCount]];
        ArcTail = new int[ArcHead.Length];
        for (int rank = 0; rank < NodeCount; rank++)
        {
            int arc = FirstArc[rank];
            foreach (int neighbour in neighbours[order[rank]])
            {
                ArcTail[arc] = rank;
                ArcHead[arc] = RankOf[neighbour];
                arc++;
            }

            Array.Sort(ArcHead, FirstArc[rank], arc - FirstArc[rank]);
        }

        (FirstLowerArc, LowerArcs) = Arrays.GroupByKey(ArcHead, NodeCount);
        LinkTail = [.. network.Links.Select(link => RankOf[link.From])];
        LinkHead = [.. network.Links.Select(link => RankOf[link.To])];
        (FirstInLink, InLinks) = Arrays.GroupByKey(LinkHead, NodeCount);
        (FirstOutLink, OutLinks) = Arrays.GroupByKey(LinkTail, NodeCount);
        WeightOfLink = [.. LinkTail.Zip(LinkHead, WeightIndex)];
    }

    public int NodeCount { get; }

    /// <summary>Routes may start or end at the ranks below this one, but not pass through them.</summary>
    public int FirstPassable { get; }

    public int[] RankOf { get; }

    /// <summary>A node's arcs to higher ranks are FirstArc[node] … FirstArc[node + 1], sorted by head.</summary>
    public int[] FirstArc { get; }

    public int[] ArcTail { get; }

    public int[] ArcHead { get; }

    public int[] FirstLowerArc { get; }

    /// <summary>Arcs grouped by head.</summary>
    public int[] LowerArcs { get; }

    public int[] LinkTail { get; }

    public int[] LinkHead { get; }

    public int[] FirstInLink { get; }

    public int[] InLinks { get; }

    public int[] FirstOutLink { get; }

    public int[] OutLinks { get; }

    /// <summary>
    /// 2 × arc for a link that climbs, one more if it descends; −1 for a loop or a link between impassable nodes.
    /// </summary>
    public int[] WeightOfLink { get; }

    public static Hierarchy Of(Network network) => Built.GetValue(network, key => new(() => new Hierarchy(key))).Value;

    /// <summary>These nodes and all that arcs lead up to from them, in rising order.</summary>
    public int[] Above(ReadOnlySpan<int> nodes)
    {
        // A passable node's first arc leads to one whose own arcs reach all its other heads.
        bool[] isAbove = new bool[NodeCount];
        List<int> above = [];
        foreach (int node in nodes)
            isAbove[node] = true;
        for (int node = 0; node < NodeCount; node++)
        {
            if (!isAbove[node])
                continue;
            above.Add(node);
            int end = node < FirstPassable ? FirstArc[node + 1] : Math.Min(FirstArc[node] + 1, FirstArc[node + 1]);
            for (int arc = FirstArc[node]; arc < end; arc++)
                isAbove[ArcHead[arc]] = true;
        }

        return [.. above];
    }

    private static List<int>[] Neighbours(Network network)
    {
        List<int>[] neighbours = [.. network.Nodes.Select(_ => new List<int>())];
        var joined = new HashSet<long>();
        foreach (Link link in network.Links)
        {
            long ends = (long)Math.Min(link.From, link.To) * network.Nodes.Length + Math.Max(link.From, link.To);
            if (link.From == link.To || !joined.Add(ends))
                continue;
            neighbours[link.From].Add(link.To);
            neighbours[link.To].Add(link.From);
        }

        return neighbours;
    }

    private int WeightIndex(int tail, int head)
    {
        (int low, int high) = tail < head ? (tail, head) : (head, tail);
        int arc = Array.BinarySearch(ArcHead, FirstArc[low], FirstArc[low + 1] - FirstArc[low], high);
        if (arc < 0)
            return -1;
        return tail < head ? 2 * arc : 2 * arc + 1;
    }
}
