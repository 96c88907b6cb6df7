using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// The baseline of Starita and Scaparra (2020), section 4.2: close a random link, then each time the
/// link that does most harm.
/// </summary>
internal static class RandomisedGreedy
{
    /// <summary>As many starts as take the equilibria that the paper's GRASP is allowed.</summary>
    public static int DefaultStarts(int closures, int candidates) =>
        (int)Math.Ceiling(Grasp.DefaultStarts(closures) * (closures + 1.0) / (1 + (closures - 1.0) * candidates));

    public static async Task SearchAsync(
        ClosureEvaluator evaluator,
        Targets targets,
        int closures,
        int starts,
        long seed
    )
    {
        // First links are drawn without replacement, and one that cuts trips off is drawn again.
        var random = new SeededRandom(seed);
        var undrawn = new Queue<Closure>(targets.All.OrderBy(_ => random.NextDouble()).Select(Closure.None.With));
        var built = new List<Closure>();
        while (built.Count < starts && undrawn.Count > 0)
        {
            Closure[] drawn =
            [
                .. Enumerable.Range(0, Math.Min(starts - built.Count, undrawn.Count)).Select(_ => undrawn.Dequeue()),
            ];
            if (!await evaluator.ScoreAsync($"choosing link 1 of {closures}", drawn).ConfigureAwait(false))
                return;
            built.AddRange(evaluator.WorstFirst(drawn));
        }

        IEnumerable<Closure> Extensions(Closure closure) =>
            targets
                .All.Except(closure.Links)
                .Select(closure.With)
                .Where(longer => targets.Affords(targets.CostOf(longer)));
        for (int step = 2; step <= closures; step++)
        {
            if (
                !await evaluator
                    .ScoreAsync($"choosing link {step} of {closures}", built.SelectMany(Extensions))
                    .ConfigureAwait(false)
            )
            {
                return;
            }

            built = [.. built.SelectMany(closure => evaluator.WorstFirst(Extensions(closure)).Take(1)).Distinct()];
        }
    }
}
