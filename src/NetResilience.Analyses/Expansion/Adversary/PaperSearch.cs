using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>The adversary of Rahdar, Wang, Dong and Hu (2022, Algorithm 1, lines 4 to 19), and the two rankings that they compare it with.</summary>
internal static class PaperSearch
{
    private const int SwappedSteps = 5 * Threat.StepsPerLane;

    public static Trial Run(Probe probe)
    {
        Trial current = probe.Try(SeparateBusiestPairs(probe));
        while (true)
        {
            Trial byFlow = probe.Try(Swap(probe.Threat, current.Lost, current.Traffic.Flows));
            Trial byDual = probe.Try(Swap(probe.Threat, current.Lost, probe.LaneValues(current)));
            Trial next = byDual.IsWorseThan(byFlow) ? byDual : byFlow;
            if (!next.IsWorseThan(current))
                return current;
            current = next;
        }
    }

    /// <summary>The links with the highest volume / capacity, and those with the highest congestion index. Ties go to the greater flow.</summary>
    public static Trial[] Rankings(Probe probe)
    {
        double[] flows = probe.Try(new int[probe.Added.Length]).Traffic.Flows;
        Trial By(Func<int, double> score) =>
            probe.Try(probe.Threat.Take(Threat.ByScore(flows).OrderByDescending(link => Math.Round(score(link), 9))));
        double CongestionIndex(int link) =>
            probe.Model.Network.Links[link].Delay.FreeFlowTime is > 0 and double time
                ? probe.LinkTime(link, flows[link], 0) / (flows[link] * time)
                : 1;
        return [By(link => flows[link] / probe.Capacity(link, 0)), By(CongestionIndex)];
    }

    // Gives five lanes back where the score is lowest, and takes as many from other links where it is highest.
    private static int[] Swap(Threat threat, int[] lost, double[] scores)
    {
        int[] kept = [.. lost];
        int left = SwappedSteps;
        foreach (int link in Enumerable.Range(0, lost.Length).OrderBy(link => scores[link]))
        {
            int steps = Math.Min(left, lost[link] - threat.Least[link]);
            kept[link] -= steps;
            left -= steps;
        }

        return threat.Take(
            Enumerable
                .Range(0, lost.Length)
                .Where(link => kept[link] == lost[link])
                .OrderByDescending(link => scores[link]),
            kept
        );
    }

    private static int[] SeparateBusiestPairs(Probe probe)
    {
        Network network = probe.Model.Network;
        var cuts = new MinimumCut(network);
        double[] capacities = probe.Threat.Capacities(network, probe.Added, probe.Threat.Least);
        IEnumerable<int> Links()
        {
            foreach (TripPair pair in probe.Model.Demand.Pairs.OrderByDescending(pair => pair.Volume))
            {
                foreach (int link in cuts.Between(pair.Origin, pair.Destination, capacities))
                {
                    capacities[link] = 0;
                    yield return link;
                }
            }
        }

        return probe.Threat.Take(Links());
    }
}
