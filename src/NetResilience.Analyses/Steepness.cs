using NetResilience.Networks;

namespace NetResilience.Analyses;

internal static class Steepness
{
    /// <summary>Σ flow² × slope, which is power × flow × delay. The bounds from a gap rest on it.</summary>
    public static double Of(Network network, ReadOnlySpan<double> flows, ReadOnlySpan<double> capacities)
    {
        double sum = 0;
        for (int link = 0; link < flows.Length; link++)
        {
            DelayFunction delay = network.Links[link].Delay;
            if (flows[link] == 0 || delay.DelayAtCapacity == 0)
                continue;
            double congestion = PortableMath.Pow(flows[link] / capacities[link], delay.Power);
            sum += delay.Power * flows[link] * delay.DelayAtCapacity * congestion;
        }

        return sum;
    }
}
