namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Tries every closure of up to a given size. Smaller ones count too, since closing a link can help (Braess).
/// </summary>
internal static class Enumeration
{
    /// <summary>Adds to the incumbents, and returns false if time ran out first.</summary>
    public static async Task<bool> SearchAsync(ClosureProblem problem, Incumbents incumbents)
    {
        double total = Subsets.Count(problem.Targets.All.Length, problem.Size);
        int perTask = TaskSizes.SolvesPerTask(problem.Model, total);
        long unanswered = 0;
        bool drewAll = false;
        IEnumerable<ClosureRangeTask> Tasks()
        {
            foreach (int[] first in RangeStarts(problem, perTask))
            {
                unanswered++;
                yield return new ClosureRangeTask(problem.Space, first, perTask);
            }

            drewAll = true;
        }

        double tried = 0;
        var results = problem.Context.MapAsync(ClosureRangeTask.Kind, problem.Model, Tasks());
        await foreach (ClosureRangeResult result in results.ConfigureAwait(false))
        {
            unanswered--;
            tried += result.Tried;
            incumbents.Merge(result.Incumbents);
            problem.Context.Report("trying every closure", tried, total);
        }

        return problem.Size == 0 || (drewAll && unanswered == 0);
    }

    /// <summary>The affordable sets of this size from this one on, in lexicographic order.</summary>
    /// <param name="positions">Ascending, among the targets. This same array is changed and yielded each time.</param>
    public static IEnumerable<int[]> SetsFrom(int[] positions, Targets targets)
    {
        while (true)
        {
            // The first position that breaks the budget must move, whatever follows it.
            int moving = AffordablePrefixLength(positions, targets);
            if (moving == positions.Length)
            {
                yield return positions;
                moving--;
            }

            while (moving >= 0 && positions[moving] == targets.All.Length - positions.Length + moving)
                moving--;
            if (moving < 0)
                yield break;
            positions[moving]++;
            for (int later = moving + 1; later < positions.Length; later++)
                positions[later] = positions[later - 1] + 1;
        }
    }

    // The first set of each task's range.
    private static IEnumerable<int[]> RangeStarts(ClosureProblem problem, int perTask)
    {
        for (int size = 1; size <= problem.Size; size++)
        {
            long index = 0;
            foreach (int[] positions in SetsFrom([.. Enumerable.Range(0, size)], problem.Targets))
            {
                if (index % perTask == 0)
                    yield return [.. positions];
                index++;
            }
        }
    }

    private static int AffordablePrefixLength(int[] positions, Targets targets)
    {
        double spent = 0;
        for (int i = 0; i < positions.Length; i++)
        {
            spent += targets.CostOf(targets.All[positions[i]]);
            if (!targets.Affords(spent))
                return i;
        }

        return positions.Length;
    }
}
