using System.Runtime.CompilerServices;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>
/// Distances from up to <see cref="Width"/> origins to every node, one origin to a vector lane, by
/// one climb and one descent of the hierarchy. Nodes are ranks; an unreachable one is at infinity.
/// </summary>
internal sealed class TreeBatch(Metric metric, bool useVectors)
{
    /// <summary>The same on all hardware, because the first loading of a solve goes batch by batch.</summary>
    public const int Width = 16;

    private readonly Hierarchy _hierarchy = metric.Hierarchy;
    private readonly bool[] _reached = new bool[metric.Hierarchy.NodeCount];

    /// <summary>At node × <see cref="Width"/> + lane.</summary>
    public double[] Distances { get; } = new double[metric.Hierarchy.NodeCount * Width];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance(int lane, int node) => Distances.At(node * Width + lane);

    public void Grow(ReadOnlySpan<int> origins)
    {
        Array.Fill(Distances, double.PositiveInfinity);
        for (int lane = 0; lane < origins.Length; lane++)
        {
            Distances[origins[lane] * Width + lane] = 0;
            _reached[origins[lane]] = true;
        }

        if (useVectors && VectorLanes.IsSupported)
            Sweep<VectorLanes>();
        else
            Sweep<ScalarLanes>();

        for (int lane = 0; lane < origins.Length; lane++)
            RelaxLinksOutsideHierarchy(origins[lane], lane);
    }

    private void Sweep<TLanes>()
        where TLanes : struct, ILanes
    {
        (double[] distances, double[] weights, int[] firstArc, int[] heads) = (Distances, metric.Weights, _hierarchy.FirstArc, _hierarchy.ArcHead);
        bool[] reached = _reached;
        for (int node = 0; node < reached.Length; node++)
        {
            if (!reached[node])
                continue;
            reached[node] = false;
            for (int arc = firstArc.At(node), end = firstArc.At(node + 1); arc < end; arc++)
            {
                reached.At(heads.At(arc)) = true;
                TLanes.Relax(distances, node, heads.At(arc), weights.At(2 * arc));
            }
        }

        for (int node = reached.Length - 1; node >= 0; node--)
            TLanes.Descend(distances, node, heads, weights, firstArc.At(node), firstArc.At(node + 1));
    }

    // A link between two impassable nodes has no arc, and can only be a whole route.
    private void RelaxLinksOutsideHierarchy(int origin, int lane)
    {
        for (int i = _hierarchy.FirstOutLink[origin]; i < _hierarchy.FirstOutLink[origin + 1]; i++)
        {
            int link = _hierarchy.OutLinks[i];
            ref double distance = ref Distances[_hierarchy.LinkHead[link] * Width + lane];
            if (_hierarchy.WeightOfLink[link] < 0)
                distance = Math.Min(distance, metric.LinkCosts[link]);
        }
    }
}
