using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// The feasible disruptions (equation 10 of Rahdar, Wang, Dong and Hu 2022), and the flow model that values them.
/// Losses are by link, in <see cref="Steps"/>.
/// </summary>
/// <param name="Limit">Q, in steps.</param>
[MemoryPackable]
internal sealed partial record AdversaryProblem(
    FlowModel Flow,
    SolveSettings Settings,
    double[] LaneCapacity,
    int[] MinLost,
    int[] MaxLost,
    int Limit
)
{
    /// <summary>The steps between the link's least and greatest loss.</summary>
    public int Range(int link) => MaxLost[link] - MinLost[link];

    /// <summary>The steps that remain once every link has its least loss.</summary>
    public long SpareSteps() => Limit - Steps.Total(MinLost);

    /// <summary>The links on which disruptions can differ.</summary>
    public IEnumerable<int> FreeLinks() => Enumerable.Range(0, MaxLost.Length).Where(link => Range(link) > 0);

    /// <summary>The same disruptions, with each link's greatest loss lowered to what the limit allows.</summary>
    public AdversaryProblem Tightened()
    {
        long spare = SpareSteps();
        int[] most = [.. MaxLost.Select((steps, link) => (int)Math.Min(steps, MinLost[link] + spare))];
        return this with { MaxLost = most };
    }

    public double Capacity(Network network, int link, double added, int lost) =>
        Math.Max(0, network.Links[link].Capacity + (added - Steps.ToLanes(lost)) * LaneCapacity[link]);

    /// <param name="added">Lanes by link. They are safe from disruption.</param>
    public double[] Capacities(Network network, double[] added, int[] lost)
    {
        double[] capacities = new double[lost.Length];
        for (int link = 0; link < lost.Length; link++)
            capacities[link] = Capacity(network, link, added[link], lost[link]);
        return capacities;
    }

    /// <summary>The disruption that takes all it may from each link in turn, until the limit is reached.</summary>
    /// <param name="from">What is lost already. Default: the least.</param>
    public int[] FillGreedily(IEnumerable<int> order, int[]? from = null)
    {
        int[] lost = [.. from ?? MinLost];
        long left = Limit - Steps.Total(lost);
        foreach (int link in order)
        {
            if (left <= 0)
                break;
            int steps = (int)Math.Min(left, MaxLost[link] - lost[link]);
            lost[link] += steps;
            left -= steps;
        }

        return lost;
    }

    /// <summary>
    /// An upper bound, over all disruptions, on a sum of link costs that are convex and rising in the steps lost.
    /// Each cost lies below its chord, and the worst case of the chords is a continuous knapsack problem.
    /// </summary>
    /// <param name="costOfLoss">Takes a link and its loss.</param>
    public double UpperBound(Func<int, int, double> costOfLoss)
    {
        double[] atLeastLoss = [.. MinLost.Select((steps, link) => costOfLoss(link, steps))];
        double[] slopes = new double[MaxLost.Length];
        foreach (int link in FreeLinks())
            slopes[link] = (costOfLoss(link, MaxLost[link]) - atLeastLoss[link]) / Range(link);

        int[] worst = FillGreedily(Indices.ByScore(slopes));
        return worst.Select((steps, link) => atLeastLoss[link] + slopes[link] * (steps - MinLost[link])).Sum();
    }

    /// <summary>The number of disruptions. Counting stops once it passes <paramref name="enough"/>.</summary>
    public double CountDisruptions(double enough)
    {
        long spare = Math.Min(Limit, Steps.Total(MaxLost)) - Steps.Total(MinLost);

        // ways[n] is the number of ways to spread n spare steps over the links so far.
        double[] ways = new double[spare + 1];
        ways[0] = 1;
        foreach (int range in FreeLinks().Select(Range))
        {
            if (ways.Sum() > enough)
                break;
            for (int used = 1; used < ways.Length; used++)
                ways[used] += ways[used - 1];
            for (int used = ways.Length - 1; used > range; used--)
                ways[used] -= ways[used - range - 1];
        }

        return ways.Sum();
    }
}
