using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>
/// Which parameter of each link's travel time is unknown (Allen, Terekhov and Gabriel 2021, equations 5 and 6).
/// </summary>
public enum CostForm
{
    /// <summary>φ in free-flow time + φ × flow.</summary>
    Linear,

    /// <summary>α in free-flow time × (1 + α (flow / capacity)^power).</summary>
    Bpr,
}

public static class CostForms
{
    /// <summary>Linear if every link that congests is.</summary>
    public static CostForm Of(Network network) =>
        network.Links.All(link => link.Delay.Power == 1 || link.Delay.DelayAtCapacity == 0)
        && network.Links.Any(link => link.Delay.Power == 1)
            ? CostForm.Linear
            : CostForm.Bpr;

    /// <summary>By link, the value that gives its present time at capacity.</summary>
    public static double[] Parameters(this CostForm form, Network network) =>
        [.. network.Links.Select(link => form.Parameter(link))];

    /// <summary>The network with these parameters.</summary>
    internal static Network Apply(this CostForm form, Network network, IReadOnlyList<double> parameters)
    {
        IEnumerable<Link> links = network.Links.Select(
            (link, index) => link with { Delay = form.Delay(link, parameters[index]) }
        );
        return new Network(network.Nodes, links) { Info = network.Info };
    }

    internal static DelayFunction Delay(this CostForm form, Link link, double parameter) =>
        form == CostForm.Linear
            ? DelayFunction.Linear(link.Delay.FreeFlowTime, parameter, link.Capacity)
            : DelayFunction.Bpr(link.Delay.FreeFlowTime, parameter, link.Delay.Power);

    private static double Parameter(this CostForm form, Link link)
    {
        double unit = form == CostForm.Linear ? link.Capacity : link.Delay.FreeFlowTime;
        return unit > 0 ? link.Delay.DelayAtCapacity / unit : 0;
    }
}
