using MemoryPack;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// Every plan's worst case is at least <c>Intercept − Σ Savings × lanes added</c>: equation 16c of Rahdar,
/// Wang, Dong and Hu (2022), with the disruption that is worst for these duals in place of the one that gave them.
/// </summary>
[MemoryPackable]
internal sealed partial record BendersCut(double Intercept, int[] Links, double[] Savings)
{
    public static BendersCut Of(DualBound dualBound, AdversaryProblem adversary, Network network)
    {
        int[] links = [.. Enumerable.Range(0, network.Links.Length).Where(link => dualBound.CapacityValues[link] > 0)];
        double[] savings = Array.ConvertAll(links, link =>
            dualBound.CapacityValues[link] * adversary.LaneCapacity[link]
        );
        var cut = new BendersCut(0, links, savings);
        double[] noneAdded = new double[network.Links.Length];
        double[] capacities = adversary.Capacities(network, noneAdded, cut.Disruption(adversary));
        return cut with { Intercept = dualBound.At(capacities) };
    }

    /// <summary>The disruption behind the cut, which is the same for every plan.</summary>
    public int[] Disruption(AdversaryProblem adversary) =>
        adversary.FillGreedily(Indices.ByScore(Savings).Select(index => Links[index]));

    public double At(double[] added)
    {
        double value = Intercept;
        for (int index = 0; index < Links.Length; index++)
            value -= Savings[index] * added[Links[index]];
        return value;
    }
}
