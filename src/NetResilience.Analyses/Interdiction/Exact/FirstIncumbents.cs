namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>The heuristics that go before a proof, whose work falls steeply as its floor rises.</summary>
internal static class FirstIncumbents
{
    // With fewer sets than this, a full GRASP would take about as long as the proof that follows it.
    private const double SetsWorthFullGrasp = 1e6;
    private const int StartsBeforeClusters = 100;
    private const int EliteBeforeClusters = 6;

    // Of a time limit. The rest is for the bounds, which find the worst closures too.
    private const double ShareBeforeClusters = 0.4;

    /// <summary>What is found is in the evaluator.</summary>
    public static async Task FindAsync(ClosureProblem problem, ClosureEvaluator evaluator)
    {
        if (ClusterBranchAndBound.Suits(problem))
        {
            await FindRoughlyAsync(
                    problem with
                    {
                        Context = problem.Context.WithShareOfTime(ShareBeforeClusters),
                    },
                    evaluator
                )
                .ConfigureAwait(false);
            return;
        }

        bool isSmall = Subsets.Count(problem.Targets.All.Length, problem.Size) < SetsWorthFullGrasp;
        Grasp grasp = isSmall ? Grasp.Brief(problem.Size, problem.Rules) : Grasp.Full(problem.Size, problem.Rules);
        await grasp.SearchAsync(evaluator).ConfigureAwait(false);
        if (evaluator.RanOutOfTime)
            await grasp.CompleteAsync(evaluator).ConfigureAwait(false);
    }

    private static async Task FindRoughlyAsync(ClosureProblem problem, ClosureEvaluator evaluator)
    {
        var heuristic = new RoughGrasp(problem);
        Grasp grasp = RoughGrasp.Affordable(problem, StartsBeforeClusters) with { EliteCount = EliteBeforeClusters };
        await heuristic.SearchAsync(grasp, evaluator).ConfigureAwait(false);
        if (problem.Size < ClusterSearch.MostTargets)
            return;

        // One target fewer takes a small part of the work, and its worst closures are the best starts.
        ClosureProblem smaller = problem with { Size = problem.Size - 1 };
        ClosureEvaluator first = smaller.NewEvaluator();
        await FindRoughlyAsync(smaller, first).ConfigureAwait(false);
        await new ClusterBranchAndBound(smaller, Closure.None, first.Incumbents, Floors.None)
            .RunAsync()
            .ConfigureAwait(false);
        evaluator.Incumbents.Merge(first.Incumbents);
        Closure[] seeds = [.. first.Incumbents.Worst.Select(outcome => outcome.Closure)];
        await heuristic.SearchAsync(grasp with { Seeds = seeds }, evaluator).ConfigureAwait(false);
    }
}
