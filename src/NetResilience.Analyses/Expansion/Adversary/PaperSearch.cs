using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// The adversary of Rahdar, Wang, Dong and Hu (2022, Algorithm 1, lines 4 to 19), and the two rankings that they
/// compare it with.
/// </summary>
internal static class PaperSearch
{
    private const int SwappedSteps = 5 * Steps.PerLane;

    public static DisruptedTraffic Run(DisruptionEvaluator evaluator)
    {
        int[] start = evaluator.Adversary.FillGreedily(CutsOfBusiestOdPairs(evaluator));
        DisruptedTraffic current = evaluator.Evaluate(start);
        while (true)
        {
            int[] swappedByFlow = Swap(evaluator.Adversary, current.Lost, current.Traffic.Flows);
            int[] swappedByDual = Swap(evaluator.Adversary, current.Lost, evaluator.LaneValues(current));
            DisruptedTraffic byFlow = evaluator.Evaluate(swappedByFlow);
            DisruptedTraffic byDual = evaluator.Evaluate(swappedByDual);
            DisruptedTraffic next = byDual.IsWorseThan(byFlow) ? byDual : byFlow;
            if (!next.IsWorseThan(current))
                return current;
            current = next;
        }
    }

    /// <summary>
    /// Disrupts the links with the highest volume / capacity, and those with the highest congestion index. Ties go to
    /// the greater flow.
    /// </summary>
    public static DisruptedTraffic[] Rankings(DisruptionEvaluator evaluator)
    {
        DisruptedTraffic undisrupted = evaluator.Evaluate(new int[evaluator.Added.Length]);
        double[] flows = undisrupted.Traffic.Flows;
        return [DisruptBy(VolumeOverCapacity), DisruptBy(CongestionIndex)];

        DisruptedTraffic DisruptBy(Func<int, double> score)
        {
            IEnumerable<int> order = Indices.ByScore(flows).OrderByDescending(link => Math.Round(score(link), 9));
            return evaluator.Evaluate(evaluator.Adversary.FillGreedily(order));
        }

        double VolumeOverCapacity(int link) => flows[link] / evaluator.Capacity(link, 0);

        double CongestionIndex(int link)
        {
            double freeFlowTime = evaluator.Model.Network.Links[link].Delay.FreeFlowTime;
            return freeFlowTime > 0 ? evaluator.LinkTime(link, flows[link], 0) / (flows[link] * freeFlowTime) : 1;
        }
    }

    // Gives five lanes back where the score is lowest, and takes as many from other links where it is highest.
    private static int[] Swap(AdversaryProblem adversary, int[] lost, double[] scores)
    {
        int[] kept = [.. lost];
        int left = SwappedSteps;
        IEnumerable<int> links = Enumerable.Range(0, lost.Length);
        foreach (int link in links.OrderBy(link => scores[link]))
        {
            int steps = Math.Min(left, lost[link] - adversary.MinLost[link]);
            kept[link] -= steps;
            left -= steps;
        }

        IEnumerable<int> unchanged = links.Where(link => kept[link] == lost[link]);
        return adversary.FillGreedily(unchanged.OrderByDescending(link => scores[link]), kept);
    }

    // The minimum cut of one OD pair after another, busiest first. Lazy, since the limit is soon used up.
    private static IEnumerable<int> CutsOfBusiestOdPairs(DisruptionEvaluator evaluator)
    {
        Network network = evaluator.Model.Network;
        var cuts = new MinimumCut(network);
        double[] capacities = evaluator.Adversary.Capacities(network, evaluator.Added, evaluator.Adversary.MinLost);
        foreach (TripPair pair in evaluator.Model.Demand.Pairs.OrderByDescending(pair => pair.Volume))
        {
            foreach (int link in cuts.Between(pair.Origin, pair.Destination, capacities))
            {
                capacities[link] = 0;
                yield return link;
            }
        }
    }
}
