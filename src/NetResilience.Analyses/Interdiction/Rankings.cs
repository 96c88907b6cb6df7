namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Closes the top of a ranking of single links, to show what rankings miss (Starita and Scaparra 2020, Figure 4).
/// </summary>
internal static class Rankings
{
    /// <summary>
    /// True if the rankings come from a <see cref="Shortlist"/>, as solving every link would take too long.
    /// </summary>
    public static bool AreScreened(ClosureProblem problem) => !problem.CanSolveEachTarget;

    /// <summary>A row for each number of closures; null if time ran out.</summary>
    public static async Task<RankingComparison[]?> CompareAsync(ClosureProblem problem, ClosureEvaluator evaluator)
    {
        if (problem.Size == 0)
            return [];
        if (await LossesOfLeadersAsync(problem).ConfigureAwait(false) is not { } losses)
            return null;

        // On a large network, the sizes that a rough search has met are not searched again at the full gap.
        IEnumerable<int> met = RoughGrasp.IsNeeded(problem)
            ? evaluator.Outcomes.Select(outcome => outcome.Closure.Links.Length)
            : [];
        int[] unsearched = [.. Enumerable.Range(2, Math.Max(problem.Size - 2, 0)).Except(met)];

        bool hasImportance = losses.Any(loss => loss.Importance > 0);
        Closure[] byNri = await CloseTopRankedAsync(problem, evaluator, losses, loss => loss.Nri).ConfigureAwait(false);
        Closure[] byImportance = [];
        if (hasImportance)
        {
            byImportance = await CloseTopRankedAsync(problem, evaluator, losses, loss => loss.Importance)
                .ConfigureAwait(false);
        }

        foreach (int size in unsearched)
            await Grasp.Brief(size, problem.Rules).SearchAsync(evaluator).ConfigureAwait(false);
        if (evaluator.RanOutOfTime)
            return null;

        ClosureOutcome Top(Closure[] tops, int size) =>
            problem.Targets.Expand(evaluator[tops[Math.Min(size, tops.Length - 1)]].Outcome!);
        ClosureOutcome Found(int size)
        {
            var smallEnough = evaluator.Outcomes.Where(outcome => outcome.Closure.Links.Length <= size);
            return problem.Targets.Expand(smallEnough.Min(Incumbents.WorstFirst)!);
        }

        RankingComparison Row(int size) =>
            new(size, Found(size), Top(byNri, size), hasImportance ? Top(byImportance, size) : null);
        return [.. Enumerable.Range(1, problem.Size).Select(Row)];
    }

    /// <summary>Of each target; fewer if time runs out.</summary>
    public static Task<LinkLoss[]> LossesAsync(ClosureProblem problem, bool withImportance) =>
        LinkLossTask.RunAllAsync(
            problem.Model,
            new LinkLossTask(problem.Space, problem.Targets.All, WithNri: true, withImportance, WithEfficiency: false),
            problem.Context
        );

    /// <summary>The targets that have a score, highest first. Those that cut trips off have none.</summary>
    public static IEnumerable<int> Order(LinkLoss[] losses, Func<LinkLoss, double> score) =>
        losses.Where(loss => !double.IsNaN(score(loss))).OrderByDescending(score).Select(loss => loss.Target);

    // Of every target, or of those that may lead a ranking. Null if time runs out.
    private static async Task<LinkLoss[]?> LossesOfLeadersAsync(ClosureProblem problem)
    {
        if (AreScreened(problem))
            return await Shortlist.FindAsync(problem).ConfigureAwait(false);
        LinkLoss[] losses = await LossesAsync(problem, withImportance: true).ConfigureAwait(false);
        return losses.Length == problem.Targets.All.Length ? losses : null;
    }

    // The closures of the first 0, 1, 2 … targets, passing over any that would cut trips off or break the budget.
    private static async Task<Closure[]> CloseTopRankedAsync(
        ClosureProblem problem,
        ClosureEvaluator evaluator,
        LinkLoss[] losses,
        Func<LinkLoss, double> score
    )
    {
        List<Closure> tops = [Closure.None];
        foreach (int target in Order(losses, score))
        {
            if (tops.Count > problem.Size)
                break;
            Closure longer = tops[^1].With(target);
            if (!problem.Targets.Affords(problem.Targets.CostOf(longer)))
                continue;
            await evaluator.ScoreAsync("closing the top-ranked links", [longer]).ConfigureAwait(false);
            if (evaluator.RanOutOfTime)
                break;
            if (evaluator[longer].Outcome is not null)
                tops.Add(longer);
        }

        await evaluator.ScoreAsync("undamaged", [Closure.None]).ConfigureAwait(false);
        return [.. tops];
    }
}
