namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>Makes sure that a heuristic knows the worst single closures, which estimates alone can miss.</summary>
internal static class WorstSingles
{
    /// <summary>The worst so many that are found, worst first. They are then in the evaluator.</summary>
    public static async Task<Closure[]> FindAsync(ClosureProblem problem, ClosureEvaluator evaluator, int count)
    {
        if (problem.Size == 0)
            return [];

        await Grasp.Full(1, problem.Rules).SearchAsync(evaluator).ConfigureAwait(false);
        if (problem.CanSolveEachTarget && !evaluator.RanOutOfTime)
            await ProveAsync(problem, evaluator, count).ConfigureAwait(false);
        return [.. Known(evaluator).Take(count).Select(outcome => outcome.Closure)];
    }

    private static IEnumerable<ClosureOutcome> Known(ClosureEvaluator evaluator) =>
        evaluator.Outcomes.Where(outcome => outcome.Closure.Links.Length == 1).Order(Incumbents.WorstFirst);

    private static async Task ProveAsync(ClosureProblem problem, ClosureEvaluator evaluator, int count)
    {
        ClosureOutcome[] known = [.. Known(evaluator)];
        double floor = known.Length >= count ? known[count - 1].Value : double.NegativeInfinity;
        int[] unsolved = [.. problem.Targets.All.Except(known.Select(outcome => outcome.Closure.Links[0]))];
        ClosureProblem singles = problem with { Size = 1, Space = problem.Space with { Keep = count } };
        var found = Incumbents.Empty(count);
        var search = new ClosureBranchAndBound(singles, unsolved, found, floor);
        ProofProgress progress = await search.RunAsync().ConfigureAwait(false);
        await evaluator.AdoptAsync(found, progress.IsFinished).ConfigureAwait(false);
    }
}
