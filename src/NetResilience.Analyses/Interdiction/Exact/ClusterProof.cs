namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// The stages of an exact search by clusters. Its work falls steeply as the floor rises, so that comes first.
/// </summary>
internal static class ClusterProof
{
    private const int Starts = 100;
    private const int EliteCount = 6;

    /// <param name="incumbents">Gets what is found.</param>
    public static async Task<ProofProgress> RunAsync(
        ClosureProblem problem,
        ClosureEvaluator evaluator,
        Incumbents incumbents
    )
    {
        var heuristic = new RoughGrasp(problem);
        Grasp grasp = RoughGrasp.Affordable(problem, Starts) with { EliteCount = EliteCount };
        await heuristic.SearchAsync(grasp, evaluator).ConfigureAwait(false);
        incumbents.Merge(evaluator.Incumbents);

        // One target fewer takes a small part of the work, and its worst closures are the best starts.
        if (problem.Size > 3)
        {
            Incumbents smaller = Incumbents.Empty(problem.Space.Keep);
            await RunAsync(problem with { Size = problem.Size - 1 }, smaller).ConfigureAwait(false);
            Closure[] seeds = [.. smaller.Worst.Select(outcome => outcome.Closure)];
            ClosureEvaluator seeded = problem.NewEvaluator();
            await heuristic.SearchAsync(grasp with { Seeds = seeds }, seeded).ConfigureAwait(false);
            incumbents.Merge(smaller);
            incumbents.Merge(seeded.Incumbents);
        }

        return await new ClusterBranchAndBound(problem, incumbents).RunAsync().ConfigureAwait(false);
    }

    private static Task<ProofProgress> RunAsync(ClosureProblem problem, Incumbents incumbents) =>
        RunAsync(problem, problem.NewEvaluator(), incumbents);
}
