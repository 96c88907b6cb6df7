using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Solves a run of affordable closures of one size, in lexicographic order.</summary>
/// <param name="First">The first closure, as positions among the targets.</param>
/// <param name="Count">At most this many; the run also ends with the last closure of its size.</param>
[MemoryPackable]
internal sealed partial record ClosureRangeTask(SearchSpace Space, int[] First, int Count)
{
    public static TaskKind<ClosureRangeTask, ClosureRangeResult> Kind { get; } =
        new("closure-range/2", (task, context) => task.Run(context));

    private ClosureRangeResult Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        int tried = 0;
        foreach (int[] positions in Enumeration.SetsFrom([.. First], solver.Targets).Take(Count))
        {
            solver.Solve(new Closure([.. positions.Select(position => solver.Targets.All[position])]));
            tried++;
        }

        return new ClosureRangeResult(tried, solver.Incumbents);
    }
}

[MemoryPackable]
internal sealed partial record ClosureRangeResult(int Tried, Incumbents Incumbents);
