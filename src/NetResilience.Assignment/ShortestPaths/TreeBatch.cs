using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>
/// Shortest paths from up to <see cref="Lanes.Width"/> origins to every node, one origin to a lane, by
/// one climb and one descent of the hierarchy (Buchhold, Sanders and Wagner 2019). Nodes are ranks;
/// an unreachable one is at infinity.
/// </summary>
internal sealed class TreeBatch(Metric metric)
{
    private readonly Hierarchy _hierarchy = metric.Hierarchy;
    private readonly ArraySegment<double> _distances = Arrays.Aligned(metric.Hierarchy.NodeCount * Lanes.Width);
    private readonly bool[] _isClimbed = new bool[metric.Hierarchy.NodeCount];
    private readonly int[] _lastLinks = new int[metric.Hierarchy.NodeCount * Lanes.Width];
    private readonly bool[] _hasLastLinks = new bool[metric.Hierarchy.NodeCount];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance(int lane, int node) => _distances.Array!.At(_distances.Offset + node * Lanes.Width + lane);

    /// <summary>A node's distance is at node × <see cref="Lanes.Width"/>.</summary>
    public Span<double> Distances(int lane) => _distances.AsSpan(lane);

    /// <summary>
    /// The link from a passable node that reaches this one soonest, the first of equals, or −1.
    /// The sweeps keep no such links, because most are never asked for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LastLink(int lane, int node)
    {
        if (!_hasLastLinks.At(node))
            FindLastLinks(node);
        return _lastLinks.At(node * Lanes.Width + lane);
    }

    public void Grow(ReadOnlySpan<int> origins)
    {
        Array.Clear(_hasLastLinks);
        for (int lane = 0; lane < origins.Length; lane++)
        {
            Reach(_distances, _isClimbed, origins[lane]);
            _distances.AsSpan()[origins[lane] * Lanes.Width + lane] = 0;
        }

        Climb();
        Descend();
        for (int lane = 0; lane < origins.Length; lane++)
            RelaxLinksOutsideHierarchy(origins[lane], lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Lanes LanesAt(Span<double> distances, int node) =>
        ref Unsafe.As<double, Lanes>(ref distances.At(node * Lanes.Width));

    // The climb reaches few nodes, so only those are reset.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Lanes Reach(Span<double> distances, Span<bool> isClimbed, int node)
    {
        ref Lanes lanes = ref LanesAt(distances, node);
        if (!isClimbed.At(node))
            (lanes, isClimbed.At(node)) = (new Lanes(double.PositiveInfinity), true);
        return ref lanes;
    }

    private void Climb()
    {
        Span<double> distances = _distances,
            weights = metric.Weights;
        Span<int> firstArc = _hierarchy.FirstArc,
            heads = _hierarchy.ArcHead;
        Span<bool> isClimbed = _isClimbed;
        for (int node = 0; node < isClimbed.Length; node++)
        {
            if (!isClimbed[node])
                continue;
            Lanes from = LanesAt(distances, node);
            for (int arc = firstArc.At(node), end = firstArc.At(node + 1); arc < end; arc++)
                Reach(distances, isClimbed, heads.At(arc)).Relax(from, weights.At(2 * arc));
        }
    }

    private void Descend()
    {
        Span<double> distances = _distances,
            weights = metric.Weights;
        Span<int> firstArc = _hierarchy.FirstArc,
            heads = _hierarchy.ArcHead;
        Span<bool> isClimbed = _isClimbed;
        for (int node = isClimbed.Length - 1; node >= 0; node--)
        {
            // A local stays in registers across the node's arcs.
            var best = new Lanes(double.PositiveInfinity);
            if (isClimbed.At(node))
                best.Relax(LanesAt(distances, node), 0);
            for (int arc = firstArc.At(node + 1) - 1, first = firstArc.At(node); arc >= first; arc--)
                best.Relax(LanesAt(distances, heads.At(arc)), weights.At(2 * arc + 1));
            LanesAt(distances, node) = best;
        }

        isClimbed.Clear();
    }

    // A link between two impassable nodes has no arc, and can only be a whole route.
    private void RelaxLinksOutsideHierarchy(int origin, int lane)
    {
        for (int i = _hierarchy.FirstOutLink[origin]; i < _hierarchy.FirstOutLink[origin + 1]; i++)
        {
            int link = _hierarchy.OutLinks[i];
            ref double distance = ref _distances.AsSpan()[_hierarchy.LinkHead[link] * Lanes.Width + lane];
            if (_hierarchy.WeightOfLink[link] < 0)
                distance = Math.Min(distance, metric.LinkCosts[link]);
        }
    }

    // For all lanes at once: that costs no more than one, and neighbouring origins ask for the same nodes.
    private void FindLastLinks(int node)
    {
        Span<double> distances = _distances;
        var best = new Lanes(double.PositiveInfinity);
        Vector256<int> low = Vector256.Create(-1),
            high = low;
        for (int i = _hierarchy.FirstInLink.At(node), end = _hierarchy.FirstInLink.At(node + 1); i < end; i++)
        {
            int link = _hierarchy.InLinks.At(i),
                tail = _hierarchy.LinkTail.At(link);
            if (tail >= _hierarchy.FirstPassable)
                best.Relax(LanesAt(distances, tail), metric.LinkCosts.At(link), link, ref low, ref high);
        }

        low.StoreUnsafe(ref _lastLinks.At(node * Lanes.Width));
        high.StoreUnsafe(ref _lastLinks.At(node * Lanes.Width + Vector256<int>.Count));
        _hasLastLinks.At(node) = true;
    }
}
