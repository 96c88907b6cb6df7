using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// The baseline of Starita and Scaparra (2020), section 4.2: close a random link, then each time the
/// link that does most harm.
/// </summary>
internal static class RandomisedGreedy
{
    /// <summary>What is found is in the evaluator's incumbents. Ends early once time is up.</summary>
    public static async Task SearchAsync(ClosureProblem problem, ClosureEvaluator evaluator)
    {
        Targets targets = problem.Targets;
        int[] order = await Screening.OrderAsync(problem.Model, problem.Space, problem.Context).ConfigureAwait(false);
        IEnumerable<Closure> Extensions(Closure closure)
        {
            IEnumerable<Closure> extended = order.Union(targets.All).Except(closure.Links).Select(closure.With);
            return extended.Where(longer => targets.Affords(targets.CostOf(longer)));
        }

        List<Closure> built = await DrawFirstLinksAsync(problem, evaluator).ConfigureAwait(false);
        for (int step = 2; step <= problem.Size && !evaluator.RanOutOfTime; step++)
        {
            string stage = $"choosing link {step} of {problem.Size}";
            await evaluator.ScoreAsync(stage, built.SelectMany(Extensions)).ConfigureAwait(false);
            if (!evaluator.RanOutOfTime)
                built = [.. built.SelectMany(closure => evaluator.WorstFirst(Extensions(closure)).Take(1)).Distinct()];
        }
    }

    // As many starts as take the equilibria that the paper's GRASP is allowed.
    private static int DefaultStarts(int closures, int candidates) =>
        (int)Math.Ceiling(Grasp.DefaultStarts(closures) * (closures + 1.0) / (1 + (closures - 1.0) * candidates));

    // Draws without replacement, and draws again for a link that cuts trips off.
    private static async Task<List<Closure>> DrawFirstLinksAsync(ClosureProblem problem, ClosureEvaluator evaluator)
    {
        int[] targets = problem.Targets.All;
        int starts = problem.Rules.Starts ?? DefaultStarts(problem.Size, targets.Length);
        var random = new SeededRandom(problem.Rules.Seed);
        Closure[] undrawn = [.. targets.OrderBy(_ => random.NextDouble()).Select(Closure.None.With)];
        var built = new List<Closure>();
        while (built.Count < starts && undrawn.Length > 0)
        {
            Closure[] drawn = [.. undrawn.Take(starts - built.Count)];
            undrawn = undrawn[drawn.Length..];
            await evaluator.ScoreAsync($"choosing link 1 of {problem.Size}", drawn).ConfigureAwait(false);
            if (evaluator.RanOutOfTime)
                break;
            built.AddRange(evaluator.WorstFirst(drawn));
        }

        return built;
    }
}
