using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>The nodes above a batch's origins, and those above its destinations, each in rising order.</summary>
internal sealed record SearchSpace(int[] Upward, int[] Downward);

/// <summary>
/// Shortest-path trees from up to <see cref="DistanceVector.Width"/> origins at once, by one upward and one
/// downward sweep of the hierarchy (Buchhold, Sanders and Wagner 2019). The downward sweep visits only what the
/// destinations need, and any other node is settled when it is asked for. Nodes are ranks; an unreachable one is at
/// infinity.
/// </summary>
internal sealed class TreeBatch(Metric metric)
{
    private readonly Hierarchy _hierarchy = metric.Hierarchy;
    private readonly ArraySegment<double> _distances = Arrays.Aligned(
        metric.Hierarchy.NodeCount * DistanceVector.Width
    );
    private readonly NodeState[] _states = new NodeState[metric.Hierarchy.NodeCount];
    private readonly int[] _lastLinks = new int[metric.Hierarchy.NodeCount * DistanceVector.Width];
    private readonly int[] _unsettled = new int[metric.Hierarchy.NodeCount];

    private enum NodeState : byte
    {
        Unreached,

        /// <summary>It has its distances by climbing alone.</summary>
        Climbed,
        Settled,
        HasLastLinks,
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance(int tree, int node)
    {
        EnsureSettled(node);
        return _distances.Array!.At(_distances.Offset + node * DistanceVector.Width + tree);
    }

    /// <summary>A destination's distance is at node × <see cref="DistanceVector.Width"/>.</summary>
    public Span<double> Distances(int tree) => _distances.AsSpan(tree);

    /// <summary>
    /// The link from a passable node that reaches this one soonest, the first of equals, or −1.
    /// The sweeps keep no such links, because most are never asked for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LastLink(int tree, int node)
    {
        if (_states.At(node) != NodeState.HasLastLinks)
            FindLastLinks(node);
        return _lastLinks.At(node * DistanceVector.Width + tree);
    }

    public void Grow(ReadOnlySpan<int> origins, SearchSpace space)
    {
        Array.Clear(_states);
        foreach (int node in space.Upward)
        {
            VectorAt(_distances, node) = new DistanceVector(double.PositiveInfinity);
            _states.At(node) = NodeState.Climbed;
        }

        for (int tree = 0; tree < origins.Length; tree++)
            _distances.AsSpan()[origins[tree] * DistanceVector.Width + tree] = 0;
        SweepUp(space.Upward);
        SweepDown(space.Downward);
        for (int tree = 0; tree < origins.Length; tree++)
            RelaxLinksOutsideHierarchy(origins[tree], tree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref DistanceVector VectorAt(Span<double> distances, int node) =>
        ref Unsafe.As<double, DistanceVector>(ref distances.At(node * DistanceVector.Width));

    private void SweepUp(ReadOnlySpan<int> nodes)
    {
        Span<double> distances = _distances;
        Span<double> weights = metric.Weights;
        Span<int> firstArc = _hierarchy.FirstArc;
        Span<int> heads = _hierarchy.ArcHead;
        foreach (int node in nodes)
        {
            DistanceVector from = VectorAt(distances, node);
            for (int arc = firstArc.At(node), end = firstArc.At(node + 1); arc < end; arc++)
                VectorAt(distances, heads.At(arc)).Relax(from, weights.At(2 * arc));
        }
    }

    // Settles the nodes from the last to the first. Each one's arcs lead to settled nodes, or to later ones.
    private void SweepDown(ReadOnlySpan<int> nodes)
    {
        Span<double> distances = _distances;
        Span<double> weights = metric.Weights;
        Span<int> firstArc = _hierarchy.FirstArc;
        Span<int> heads = _hierarchy.ArcHead;
        Span<NodeState> states = _states;
        for (int i = nodes.Length - 1; i >= 0; i--)
        {
            // A local stays in registers across the node's arcs.
            int node = nodes[i];
            var best = new DistanceVector(double.PositiveInfinity);
            if (states.At(node) == NodeState.Climbed)
                best.Relax(VectorAt(distances, node), 0);
            for (int arc = firstArc.At(node + 1) - 1, first = firstArc.At(node); arc >= first; arc--)
                best.Relax(VectorAt(distances, heads.At(arc)), weights.At(2 * arc + 1));
            VectorAt(distances, node) = best;
            states.At(node) = NodeState.Settled;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EnsureSettled(int node)
    {
        if (_states.At(node) < NodeState.Settled)
            Settle(node);
    }

    // All that a passable node's arcs lead to lies on the chain of first arcs above it.
    private void Settle(int node)
    {
        int[] firstArc = _hierarchy.FirstArc;
        if (node < _hierarchy.FirstPassable)
        {
            for (int arc = firstArc[node]; arc < firstArc[node + 1]; arc++)
                EnsureSettled(_hierarchy.ArcHead[arc]);
        }

        int count = 0;
        while (_states.At(node) < NodeState.Settled)
        {
            _unsettled.At(count++) = node;
            if (firstArc.At(node) == firstArc.At(node + 1))
                break;
            node = _hierarchy.ArcHead.At(firstArc.At(node));
        }

        SweepDown(_unsettled.AsSpan(0, count));
    }

    // A link between two impassable nodes has no arc, and can only be a whole route.
    private void RelaxLinksOutsideHierarchy(int origin, int tree)
    {
        for (int i = _hierarchy.FirstOutLink[origin]; i < _hierarchy.FirstOutLink[origin + 1]; i++)
        {
            int link = _hierarchy.OutLinks[i];
            if (_hierarchy.WeightOfLink[link] >= 0)
                continue;
            int head = _hierarchy.LinkHead[link];
            double distance = Math.Min(Distance(tree, head), metric.LinkCosts[link]);
            _distances.AsSpan()[head * DistanceVector.Width + tree] = distance;
        }
    }

    // For all trees at once: that costs no more than one, and neighbouring origins ask for the same nodes.
    private void FindLastLinks(int node)
    {
        EnsureSettled(node);
        for (int i = _hierarchy.FirstInLink.At(node), end = _hierarchy.FirstInLink.At(node + 1); i < end; i++)
            EnsureSettled(_hierarchy.LinkTail.At(_hierarchy.InLinks.At(i)));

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
        _states.At(node) = NodeState.HasLastLinks;
    }
}
