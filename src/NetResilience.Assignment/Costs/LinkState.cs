using System.Runtime.CompilerServices;

namespace NetResilience.Assignment.Costs;

/// <summary>Flow, cost and the slope of cost on a set of links.</summary>
internal class LinkState(int count)
{
    public CostCurve[] Curves { get; } = new CostCurve[count];

    public double[] Flow { get; } = new double[count];

    /// <summary>What a driver is charged: infinite if the link is closed, marginal under a system optimum.</summary>
    public double[] Cost { get; } = new double[count];

    public double[] Slope { get; } = new double[count];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetFlow(int link, double flow)
    {
        Flow.At(link) = flow;
        (Cost.At(link), Slope.At(link)) = Curves.At(link).At(flow);
    }

    /// <summary>Makes <paramref name="link"/> a copy of a link of another set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyFrom(LinkState source, int sourceLink, int link)
    {
        Curves.At(link) = source.Curves.At(sourceLink);
        Flow.At(link) = source.Flow.At(sourceLink);
        Cost.At(link) = source.Cost.At(sourceLink);
        Slope.At(link) = source.Slope.At(sourceLink);
    }
}
