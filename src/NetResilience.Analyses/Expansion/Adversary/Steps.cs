namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>The unit of loss, a tenth of a lane. A disruption is the number of steps that each link loses.</summary>
internal static class Steps
{
    public const int PerLane = 10;

    public static double ToLanes(long steps) => (double)steps / PerLane;

    public static long Total(int[] lost) => lost.Sum(steps => (long)steps);
}
