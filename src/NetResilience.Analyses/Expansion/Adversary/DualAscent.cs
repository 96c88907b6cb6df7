using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>
/// Local search that alternates between the duals of a disruption and the worst disruption for those duals. The
/// piecewise-linear objective is convex, so no step lowers it. A link with spare capacity has a zero dual and is
/// reached only by a perturbation.
/// </summary>
internal sealed class DualAscent(DisruptionEvaluator evaluator)
{
    private const int MaxPerturbedLinks = 6;

    private readonly AdversaryProblem _adversary = evaluator.Adversary;

    /// <summary>Steps to a local optimum.</summary>
    public DisruptedTraffic Ascend(DisruptedTraffic current)
    {
        while (true)
        {
            DisruptedTraffic next = Step(current);
            if (!next.IsWorseThan(current))
                return current;
            current = next;
        }
    }

    /// <summary>A random disruption that favours the links whose loss would cost most if nobody rerouted.</summary>
    public DisruptedTraffic RandomStart(SeededRandom random)
    {
        DisruptedTraffic mildest = evaluator.Evaluate(_adversary.MinLost);
        IEnumerable<int> order = WeightedShuffle(FixedFlowSlopes(mildest), random);
        return evaluator.Evaluate(_adversary.FillGreedily(order));
    }

    /// <summary>Iterated local search: perturbs the worst disruption so far, and ascends again.</summary>
    public DisruptedTraffic Iterate(DisruptedTraffic start, int perturbations, SeededRandom random)
    {
        DisruptedTraffic worst = Ascend(start);
        for (int round = 0; round < perturbations; round++)
        {
            DisruptedTraffic perturbed = evaluator.Evaluate(Perturb(worst, random));
            DisruptedTraffic feasible = Step(perturbed);
            DisruptedTraffic localOptimum = Ascend(feasible);
            if (localOptimum.IsWorseThan(worst))
                worst = localOptimum;
        }

        return worst;
    }

    // A random order in which a link comes early in proportion to its weight.
    private static IEnumerable<int> WeightedShuffle(double[] weights, SeededRandom random)
    {
        double Key(double weight) => weight > 0 ? weight / -PortableMath.Log(random.NextDouble()) : 0;
        return Indices.ByScore(Array.ConvertAll(weights, Key));
    }

    // The worst disruption for the current duals.
    private DisruptedTraffic Step(DisruptedTraffic current) =>
        evaluator.Evaluate(_adversary.FillGreedily(LinksByPriority(current)));

    // Lazy, since the links with a positive dual usually use up the limit.
    private IEnumerable<int> LinksByPriority(DisruptedTraffic current)
    {
        foreach (int link in Indices.ByScore(evaluator.LaneValues(current)))
            yield return link;
        foreach (int link in Indices.ByScore(FixedFlowSlopes(current)))
            yield return link;
        foreach (int link in Indices.ByScore(current.Traffic.Flows))
            yield return link;
    }

    // By link, the mean time that a step adds between the least loss and the greatest, if its flow stays.
    private double[] FixedFlowSlopes(DisruptedTraffic current)
    {
        double[] flows = current.Traffic.Flows;
        double[] slopes = new double[flows.Length];
        foreach (int link in _adversary.FreeLinks())
        {
            double atMaxLoss = evaluator.LinkTime(link, flows[link], _adversary.MaxLost[link]);
            double atMinLoss = evaluator.LinkTime(link, flows[link], _adversary.MinLost[link]);
            slopes[link] = (atMaxLoss - atMinLoss) / _adversary.Range(link);
        }

        return slopes;
    }

    // Restores a few disrupted links and disrupts a few others. The result may exceed the limit.
    private int[] Perturb(DisruptedTraffic current, SeededRandom random)
    {
        int[] lost = [.. current.Lost];
        double[] laneValues = evaluator.LaneValues(current);
        double[] slopes = FixedFlowSlopes(current);
        double[] restoreWeights = new double[lost.Length];
        double[] disruptWeights = new double[lost.Length];
        for (int link = 0; link < lost.Length; link++)
        {
            if (lost[link] > _adversary.MinLost[link])
                restoreWeights[link] = 1 / (laneValues[link] + double.Epsilon);
            if (lost[link] < _adversary.MaxLost[link])
                disruptWeights[link] = Math.Sqrt(slopes[link] + 1e-6 * current.Traffic.Flows[link]);
        }

        IEnumerable<int> restoreOrder = WeightedShuffle(restoreWeights, random);
        int restored = random.Next(MaxPerturbedLinks / 2 + 1);
        foreach (int link in restoreOrder.Take(restored))
            lost[link] = _adversary.MinLost[link];

        IEnumerable<int> disruptOrder = WeightedShuffle(disruptWeights, random);
        int disrupted = 1 + random.Next(MaxPerturbedLinks);
        foreach (int link in disruptOrder.Take(disrupted).SelectMany(link => WithSubstitutes(link, random)))
            lost[link] = _adversary.MaxLost[link];
        return lost;
    }

    // Links that leave one node, or enter one, stand in for each other, and may hurt only together.
    private IEnumerable<int> WithSubstitutes(int link, SeededRandom random)
    {
        Network network = evaluator.Model.Network;
        IEnumerable<int> all = Enumerable.Range(0, network.Links.Length);
        return random.Next(4) switch
        {
            0 => all.Where(other => network.Links[other].From == network.Links[link].From),
            1 => all.Where(other => network.Links[other].To == network.Links[link].To),
            _ => [link],
        };
    }
}
