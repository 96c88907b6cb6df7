using NetResilience.Networks;

namespace NetResilience.Analyses;

internal static class CapacityShadowPrice
{
    /// <summary>
    /// How much a unit of capacity lowers a link's total time at a fixed flow. The lower bounds of expansion,
    /// protection and restoration rest on it.
    /// </summary>
    public static double Of(DelayFunction delay, double flow, double capacity) =>
        flow > 0 && capacity > 0 && delay.DelayAtCapacity > 0
            ? delay.Power * delay.DelayAtCapacity * PortableMath.Pow(flow / capacity, delay.Power + 1)
            : 0;
}
