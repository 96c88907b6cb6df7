using NetResilience.Networks;

namespace NetResilience.Analyses;

internal static class Rent
{
    /// <summary>What a unit of capacity saves of a link's total time while its flow stays. The lower bounds of expansion, protection and repair all rest on it.</summary>
    public static double Of(DelayFunction delay, double flow, double capacity) =>
        flow > 0 && capacity > 0 && delay.DelayAtCapacity > 0
            ? delay.Power * delay.DelayAtCapacity * PortableMath.Pow(flow / capacity, delay.Power + 1)
            : 0;
}
