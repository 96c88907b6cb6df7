using MemoryPack;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// Every plan's worst case is at least <c>Height − Σ Savings × lanes added</c>: equation 16c of Rahdar,
/// Wang, Dong and Hu (2022), with the disruption that is worst for these duals in place of the one that gave them.
/// </summary>
[MemoryPackable]
internal sealed partial record Cut(double Height, int[] Links, double[] Savings)
{
    public static Cut Of(Underestimate plane, Threat threat, Network network)
    {
        int[] links = [.. Enumerable.Range(0, network.Links.Length).Where(link => plane.CapacityValues[link] > 0)];
        var cut = new Cut(
            0,
            links,
            Array.ConvertAll(links, link => plane.CapacityValues[link] * threat.LaneCapacity[link])
        );
        return cut with
        {
            Height = plane.At(threat.Capacities(network, new double[network.Links.Length], cut.Disruption(threat))),
        };
    }

    /// <summary>The disruption behind the cut, which is the same for every plan.</summary>
    public int[] Disruption(Threat threat) => threat.Take(Threat.ByScore(Savings).Select(index => Links[index]));

    public double At(double[] added)
    {
        double value = Height;
        for (int index = 0; index < Links.Length; index++)
            value -= Savings[index] * added[Links[index]];
        return value;
    }
}
