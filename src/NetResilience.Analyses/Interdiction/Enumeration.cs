using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Tries every closure of up to a given size. Smaller ones count too, since closing a link can help (Braess).</summary>
internal static class Enumeration
{
    /// <summary>Adds to the incumbents, and returns false if time ran out first.</summary>
    public static async Task<bool> SearchAsync(
        TrafficModel model,
        SearchSpace space,
        Targets targets,
        int closures,
        Incumbents incumbents,
        AnalysisContext context
    )
    {
        double total = Subsets.Count(targets.All.Length, closures),
            tried = 0;
        int perTask = TaskSizes.SolvesPerTask(model, total);
        long unanswered = 0;
        bool drewAll = false;
        IEnumerable<ClosureRangeTask> Tasks()
        {
            for (int size = 1; size <= closures; size++)
            {
                long index = 0;
                foreach (
                    int[] positions in SetsFrom([.. Enumerable.Range(0, size)], targets)
                        .Where(_ => index++ % perTask == 0)
                )
                {
                    unanswered++;
                    yield return new ClosureRangeTask(space, [.. positions], perTask);
                }
            }

            drewAll = true;
        }

        await foreach (
            ClosureRangeResult result in context.MapAsync(ClosureRangeTask.Kind, model, Tasks()).ConfigureAwait(false)
        )
        {
            unanswered--;
            incumbents.Merge(result.Incumbents);
            context.Report("trying every closure", tried += result.Tried, total);
        }

        return closures == 0 || (drewAll && unanswered == 0);
    }

    /// <summary>Steps ascending positions among the targets through the affordable sets of their size, yielding the same array each time.</summary>
    public static IEnumerable<int[]> SetsFrom(int[] positions, Targets targets)
    {
        for (int moving = 0; moving >= 0; )
        {
            // The first position that breaks the budget must move, whatever follows it.
            moving = 0;
            for (
                double spent = 0;
                moving < positions.Length && targets.Affords(spent += targets.CostOf(targets.All[positions[moving]]));

            )
            {
                moving++;
            }

            if (moving == positions.Length)
            {
                yield return positions;
                moving--;
            }

            while (moving >= 0 && positions[moving] == targets.All.Length - positions.Length + moving)
                moving--;
            for (int later = moving; moving >= 0 && later < positions.Length; later++)
                positions[later] = positions[Math.Max(later - 1, moving)] + 1;
        }
    }
}
