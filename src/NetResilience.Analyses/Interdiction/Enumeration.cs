using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Solves a run of closures of one size, in lexicographic order.</summary>
/// <param name="First">The first closure, as positions among the candidates.</param>
/// <param name="Count">At most this many; the run also ends with the last closure of its size.</param>
[MemoryPackable]
internal sealed partial record ClosureRangeTask(SearchSpace Space, int[] First, int Count)
{
    public static TaskKind<ClosureRangeTask, ClosureRangeResult> Kind { get; } = new("closure-range/1", (task, context) => task.Run(context));

    private ClosureRangeResult Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        int[] positions = [.. First];
        int tried = 0;
        do
            solver.Solve(new Closure([.. positions.Select(position => solver.Candidates[position])]));
        while (++tried < Count && Enumeration.Advance(positions, solver.Candidates.Length));
        return new ClosureRangeResult(tried, solver.Findings);
    }
}

[MemoryPackable]
internal sealed partial record ClosureRangeResult(int Tried, Findings Findings);

/// <summary>Tries every closure of up to a given size. Smaller ones count too, since closing a link can help (Braess).</summary>
internal static class Enumeration
{
    public static async Task<(Findings Findings, bool Finished)> SearchAsync(TrafficModel model, SearchSpace space, int closures, AnalysisContext context)
    {
        int candidates = space.Candidates(model.Network).Length;
        double total = 0, ofSize = 1;
        for (int size = 1; size <= closures; size++)
            total += ofSize = ofSize * (candidates - size + 1) / size;

        var findings = Findings.Empty(space.Keep);
        double tried = 0;
        IEnumerable<ClosureRangeTask> tasks = Tasks(space, candidates, closures, TaskSizes.SolvesPerTask(model, total));
        await foreach (ClosureRangeResult result in context.MapAsync(ClosureRangeTask.Kind, model, tasks).ConfigureAwait(false))
        {
            findings.Merge(result.Findings);
            context.Report("trying every closure", tried += result.Tried, total);
        }

        return (findings, tried == total);
    }

    /// <summary>Steps ascending positions below <paramref name="count"/> to the next such set; false after the last.</summary>
    public static bool Advance(int[] positions, int count)
    {
        int moving = positions.Length - 1;
        while (moving >= 0 && positions[moving] == count - positions.Length + moving)
            moving--;
        if (moving < 0)
            return false;
        positions[moving]++;
        for (int later = moving + 1; later < positions.Length; later++)
            positions[later] = positions[later - 1] + 1;
        return true;
    }

    private static IEnumerable<ClosureRangeTask> Tasks(SearchSpace space, int candidates, int closures, int perTask)
    {
        for (int size = 1; size <= closures; size++)
        {
            int[] positions = [.. Enumerable.Range(0, size)];
            long index = 0;
            do
            {
                if (index++ % perTask == 0)
                    yield return new ClosureRangeTask(space, [.. positions], perTask);
            }
            while (Advance(positions, candidates));
        }
    }
}
