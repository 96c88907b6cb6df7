using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// What the adversary may do (equation 10 of Rahdar, Wang, Dong and Hu 2022), and how traffic answers.
/// A disruption is the number of steps that each link loses.
/// </summary>
/// <param name="Limit">Q, in steps.</param>
[MemoryPackable]
internal sealed partial record Threat(
    FlowModel Flow,
    SolveSettings Settings,
    double[] LaneCapacity,
    int[] Least,
    int[] Most,
    int Limit
)
{
    public const int StepsPerLane = 10;

    public static double Lanes(long steps) => (double)steps / StepsPerLane;

    public static long Total(int[] lost) => lost.Sum(steps => (long)steps);

    /// <summary>The links with a positive score, highest first.</summary>
    public static IEnumerable<int> ByScore(double[] scores) =>
        Enumerable.Range(0, scores.Length).Where(link => scores[link] > 0).OrderByDescending(link => scores[link]);

    public double Capacity(Network network, int link, double added, int lost) =>
        Math.Max(0, network.Links[link].Capacity + (added - Lanes(lost)) * LaneCapacity[link]);

    /// <param name="added">Lanes by link. They are safe from disruption.</param>
    public double[] Capacities(Network network, double[] added, int[] lost)
    {
        double[] capacities = new double[lost.Length];
        for (int link = 0; link < lost.Length; link++)
            capacities[link] = Capacity(network, link, added[link], lost[link]);
        return capacities;
    }

    /// <summary>Takes all that it may from one link after another, until the limit is reached.</summary>
    /// <param name="from">What is lost already. Default: the least.</param>
    public int[] Take(IEnumerable<int> order, int[]? from = null)
    {
        int[] lost = [.. from ?? Least];
        long left = Limit - Total(lost);
        foreach (int link in order)
        {
            if (left <= 0)
                break;
            int steps = (int)Math.Min(left, Most[link] - lost[link]);
            lost[link] += steps;
            left -= steps;
        }

        return lost;
    }

    /// <summary>
    /// At least the most that any disruption makes of a sum of link costs, each convex and rising in the
    /// steps lost. A chord lies above such a cost, and the worst case of the chords is found by sorting.
    /// </summary>
    public double Ceiling(Func<int, int, double> costOfLoss)
    {
        double[] least = [.. Least.Select((steps, link) => costOfLoss(link, steps))];
        double[] slopes =
        [
            .. Most.Select(
                (steps, link) =>
                    steps > Least[link] ? (costOfLoss(link, steps) - least[link]) / (steps - Least[link]) : 0
            ),
        ];
        return Take(ByScore(slopes)).Select((steps, link) => least[link] + slopes[link] * (steps - Least[link])).Sum();
    }
}
