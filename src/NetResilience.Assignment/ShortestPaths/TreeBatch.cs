using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>
/// Shortest-path trees from up to <see cref="DistanceVector.Width"/> origins at once, by one upward and one
/// downward sweep of the hierarchy (Buchhold, Sanders and Wagner 2019). Nodes are ranks; an unreachable one
/// is at infinity.
/// </summary>
internal sealed class TreeBatch(Metric metric)
{
    private readonly Hierarchy _hierarchy = metric.Hierarchy;
    private readonly ArraySegment<double> _distances = Arrays.Aligned(
        metric.Hierarchy.NodeCount * DistanceVector.Width
    );
    private readonly bool[] _isReached = new bool[metric.Hierarchy.NodeCount];
    private readonly int[] _lastLinks = new int[metric.Hierarchy.NodeCount * DistanceVector.Width];
    private readonly bool[] _hasLastLinks = new bool[metric.Hierarchy.NodeCount];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance(int tree, int node) =>
        _distances.Array!.At(_distances.Offset + node * DistanceVector.Width + tree);

    /// <summary>A node's distance is at node × <see cref="DistanceVector.Width"/>.</summary>
    public Span<double> Distances(int tree) => _distances.AsSpan(tree);

    /// <summary>
    /// The link from a passable node that reaches this one soonest, the first of equals, or −1.
    /// The sweeps keep no such links, because most are never asked for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LastLink(int tree, int node)
    {
        if (!_hasLastLinks.At(node))
            FindLastLinks(node);
        return _lastLinks.At(node * DistanceVector.Width + tree);
    }

    public void Grow(ReadOnlySpan<int> origins)
    {
        Array.Clear(_hasLastLinks);
        for (int tree = 0; tree < origins.Length; tree++)
        {
            Reach(_distances, _isReached, origins[tree]);
            _distances.AsSpan()[origins[tree] * DistanceVector.Width + tree] = 0;
        }

        SweepUp();
        SweepDown();
        for (int tree = 0; tree < origins.Length; tree++)
            RelaxLinksOutsideHierarchy(origins[tree], tree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref DistanceVector VectorAt(Span<double> distances, int node) =>
        ref Unsafe.As<double, DistanceVector>(ref distances.At(node * DistanceVector.Width));

    // The upward sweep reaches few nodes, so only those are reset.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref DistanceVector Reach(Span<double> distances, Span<bool> isReached, int node)
    {
        ref DistanceVector vector = ref VectorAt(distances, node);
        if (!isReached.At(node))
        {
            vector = new DistanceVector(double.PositiveInfinity);
            isReached.At(node) = true;
        }
        return ref vector;
    }

    private void SweepUp()
    {
        Span<double> distances = _distances;
        Span<double> weights = metric.Weights;
        Span<int> firstArc = _hierarchy.FirstArc;
        Span<int> heads = _hierarchy.ArcHead;
        Span<bool> isReached = _isReached;
        for (int node = 0; node < isReached.Length; node++)
        {
            if (!isReached[node])
                continue;
            DistanceVector from = VectorAt(distances, node);
            for (int arc = firstArc.At(node), end = firstArc.At(node + 1); arc < end; arc++)
                Reach(distances, isReached, heads.At(arc)).Relax(from, weights.At(2 * arc));
        }
    }

    private void SweepDown()
    {
        Span<double> distances = _distances;
        Span<double> weights = metric.Weights;
        Span<int> firstArc = _hierarchy.FirstArc;
        Span<int> heads = _hierarchy.ArcHead;
        Span<bool> isReached = _isReached;
        for (int node = isReached.Length - 1; node >= 0; node--)
        {
            // A local stays in registers across the node's arcs.
            var best = new DistanceVector(double.PositiveInfinity);
            if (isReached.At(node))
                best.Relax(VectorAt(distances, node), 0);
            for (int arc = firstArc.At(node + 1) - 1, first = firstArc.At(node); arc >= first; arc--)
                best.Relax(VectorAt(distances, heads.At(arc)), weights.At(2 * arc + 1));
            VectorAt(distances, node) = best;
        }

        isReached.Clear();
    }

    // A link between two impassable nodes has no arc, and can only be a whole route.
    private void RelaxLinksOutsideHierarchy(int origin, int tree)
    {
        for (int i = _hierarchy.FirstOutLink[origin]; i < _hierarchy.FirstOutLink[origin + 1]; i++)
        {
            int link = _hierarchy.OutLinks[i];
            ref double distance = ref _distances.AsSpan()[_hierarchy.LinkHead[link] * DistanceVector.Width + tree];
            if (_hierarchy.WeightOfLink[link] < 0)
                distance = Math.Min(distance, metric.LinkCosts[link]);
        }
    }

    // For all trees at once: that costs no more than one, and neighbouring origins ask for the same nodes.
    private void FindLastLinks(int node)
    {
        Span<double> distances = _distances;
        var best = new DistanceVector(double.PositiveInfinity);
        Vector256<int> low = Vector256.Create(-1);
        Vector256<int> high = low;
        for (int i = _hierarchy.FirstInLink.At(node), end = _hierarchy.FirstInLink.At(node + 1); i < end; i++)
        {
            int link = _hierarchy.InLinks.At(i);
            int tail = _hierarchy.LinkTail.At(link);
            if (tail >= _hierarchy.FirstPassable)
                best.Relax(VectorAt(distances, tail), metric.LinkCosts.At(link), link, ref low, ref high);
        }

        low.StoreUnsafe(ref _lastLinks.At(node * DistanceVector.Width));
        high.StoreUnsafe(ref _lastLinks.At(node * DistanceVector.Width + Vector256<int>.Count));
        _hasLastLinks.At(node) = true;
    }
}
