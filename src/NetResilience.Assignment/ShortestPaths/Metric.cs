using System.Runtime.Intrinsics;

namespace NetResilience.Assignment.ShortestPaths;

/// <summary>A snapshot of link costs, and the arc weights that follow from it. Closed links cost infinity.</summary>
internal sealed class Metric(Hierarchy hierarchy)
{
    private readonly int[] _arcTo = new int[hierarchy.NodeCount];

    public Hierarchy Hierarchy => hierarchy;

    public double[] LinkCosts { get; } = new double[hierarchy.LinkTail.Length];

    /// <summary>At 2 × arc the cost of climbing the arc, and next to it the cost of descending.</summary>
    public double[] Weights { get; } = new double[2 * hierarchy.ArcHead.Length];

    public void Customize(ReadOnlySpan<double> linkCosts)
    {
        linkCosts[..LinkCosts.Length].CopyTo(LinkCosts);
        double[] weights = Weights;
        Array.Fill(weights, double.PositiveInfinity);
        int[] weightOfLink = hierarchy.WeightOfLink;
        for (int link = 0; link < weightOfLink.Length; link++)
        {
            int weight = weightOfLink[link];
            if (weight >= 0)
                weights.At(weight) = double.MinNative(weights.At(weight), linkCosts[link]);
        }

        for (int node = hierarchy.FirstPassable; node < hierarchy.NodeCount; node++)
            RelaxLowerTriangles(node);
    }

    // An arc from this node may be bypassed through a lower node, whose own arcs are already final.
    private void RelaxLowerTriangles(int node)
    {
        Span<int> firstArc = hierarchy.FirstArc;
        Span<int> head = hierarchy.ArcHead;
        Span<int> arcTo = _arcTo;
        Span<double> weights = Weights;
        for (int arc = firstArc.At(node); arc < firstArc.At(node + 1); arc++)
            arcTo.At(head.At(arc)) = 2 * arc;

        for (int i = hierarchy.FirstLowerArc.At(node); i < hierarchy.FirstLowerArc.At(node + 1); i++)
        {
            int arcIn = hierarchy.LowerArcs.At(i);
            int lower = hierarchy.ArcTail.At(arcIn);
            if (lower < hierarchy.FirstPassable)
                continue;

            // Both directions in one vector: down to the lower node and up its arc, and the way back.
            var viaLower = Vector128.Create(weights.At(2 * arcIn + 1), weights.At(2 * arcIn));
            for (int arc = arcIn + 1, end = firstArc.At(lower + 1); arc < end; arc++)
            {
                ref double bypassed = ref weights.At(arcTo.At(head.At(arc)));
                Vector128<double> direct = Vector128.LoadUnsafe(ref bypassed);
                Vector128<double> bypass = viaLower + Vector128.LoadUnsafe(ref weights.At(2 * arc));
                Vector128.MinNative(direct, bypass).StoreUnsafe(ref bypassed);
            }
        }
    }
}
