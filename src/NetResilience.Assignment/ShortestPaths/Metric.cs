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
            if (weightOfLink[link] is >= 0 and int weight)
                weights.At(weight) = double.MinNative(weights.At(weight), linkCosts[link]);
        }

        for (int node = hierarchy.FirstPassable; node < hierarchy.NodeCount; node++)
            RelaxLowerTriangles(node);
    }

    // An arc from this node may be bypassed through a lower node, whose own arcs are already final.
    private void RelaxLowerTriangles(int node)
    {
        (int[] firstArc, int[] head, int[] arcTo, double[] weights) = (hierarchy.FirstArc, hierarchy.ArcHead, _arcTo, Weights);
        for (int arc = firstArc.At(node); arc < firstArc.At(node + 1); arc++)
            arcTo.At(head.At(arc)) = 2 * arc;

        for (int i = hierarchy.FirstLowerArc.At(node); i < hierarchy.FirstLowerArc.At(node + 1); i++)
        {
            int arcIn = hierarchy.LowerArcs.At(i);
            int lower = hierarchy.ArcTail.At(arcIn);
            if (lower < hierarchy.FirstPassable)
                continue;
            double fromLower = weights.At(2 * arcIn);
            double toLower = weights.At(2 * arcIn + 1);
            for (int arc = arcIn + 1, end = firstArc.At(lower + 1); arc < end; arc++)
            {
                int bypassed = arcTo.At(head.At(arc));
                weights.At(bypassed) = double.MinNative(weights.At(bypassed), toLower + weights.At(2 * arc));
                weights.At(bypassed + 1) = double.MinNative(weights.At(bypassed + 1), weights.At(2 * arc + 1) + fromLower);
            }
        }
    }
}
