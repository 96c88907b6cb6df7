namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>The depth-first search of one <see cref="ProofTask"/>.</summary>
/// <param name="routing">Bounds the nodes. Null under user equilibrium, where all disruptions are enumerated.</param>
internal sealed class AdversaryBranchAndBound(DisruptionEvaluator evaluator, RobustRouting? routing, double incumbent)
{
    private const int BoundedNodesPerTask = 40;
    private const int EnumeratedNodesPerTask = 1000;

    private readonly AdversaryProblem _adversary = evaluator.Adversary;
    private DisruptedTraffic? _worst;

    private double Incumbent => _worst?.Objective ?? incumbent;

    public ProofResult Run(ProofNode root)
    {
        int nodeLimit = routing is null ? EnumeratedNodesPerTask : BoundedNodesPerTask;
        var open = new Stack<ProofNode>([root]);
        for (int visited = 0; visited < nodeLimit && open.Count > 0; visited++)
        {
            ProofNode node = open.Pop();
            List<ProofNode> children = routing is null ? BranchOnEveryLoss(node) : BranchOnVertices(node, routing);
            children.ForEach(open.Push);
        }

        return new ProofResult(evaluator.Report(_worst is null ? [] : [_worst]), [.. open]);
    }

    // The one link that the node holds strictly between its least and greatest loss, or -1.
    private static int InteriorLink(ProofNode node) =>
        node.Ranges.Where(range => range.Min < range.Max).Select(range => range.Link).FirstOrDefault(-1);

    private bool CanPrune(double upperBound) => upperBound <= Incumbent * (1 + ProofTask.Tolerance);

    private void UpdateIncumbent(int[] lost)
    {
        DisruptedTraffic disrupted = evaluator.EvaluateWithoutCut(lost);
        if (disrupted.Objective > Incumbent)
            _worst = disrupted;
    }

    // At equilibrium the objective is neither convex nor rising in the losses, so every disruption is solved.
    private List<ProofNode> BranchOnEveryLoss(ProofNode node)
    {
        AdversaryProblem within = node.Restrict(_adversary);
        int link = within.FreeLinks().FirstOrDefault(-1);
        if (link < 0)
        {
            UpdateIncumbent(within.MinLost);
            return [];
        }

        IEnumerable<int> losses = Enumerable.Range(within.MinLost[link], within.Range(link) + 1);
        return [.. losses.Select(steps => node.Child(link, steps, steps, node.UpperBound))];
    }

    // The piecewise-linear objective is convex and rising, so there is a worst case in which all links but one have
    // their least or their greatest loss.
    private List<ProofNode> BranchOnVertices(ProofNode node, RobustRouting relaxation)
    {
        if (CanPrune(node.UpperBound))
            return [];

        AdversaryProblem within = node.Restrict(_adversary);
        int interior = InteriorLink(node);
        int[] candidates = [.. within.FreeLinks().Where(link => link != interior)];
        if (candidates.Length == 0 || Steps.Total(within.MaxLost) <= _adversary.Limit)
        {
            UpdateIncumbent(within.FillGreedily(within.FreeLinks()));
            return [];
        }

        (double relaxedBound, double[] chances, double[] addedTimes) = relaxation.Solve(within);
        double upperBound = Math.Min(relaxedBound, node.UpperBound);
        if (CanPrune(upperBound))
            return [];

        UpdateIncumbent(within.FillGreedily(within.FreeLinks().OrderByDescending(link => chances[link])));
        if (CanPrune(upperBound))
            return [];

        // Branch on a link that matters much, and that the relaxation leaves undecided.
        int chosen = candidates.MaxBy(link => addedTimes[link] * (0.01 + chances[link] * (1 - chances[link])));
        int least = _adversary.MinLost[chosen];
        int most = _adversary.MaxLost[chosen];
        List<ProofNode> children = [node.Child(chosen, least, least, upperBound)];
        if (interior < 0 && most - least > 1)
            children.Add(node.Child(chosen, least + 1, most - 1, upperBound));
        if (within.MaxLost[chosen] == most)
            children.Add(node.Child(chosen, most, most, upperBound));
        return children;
    }
}
