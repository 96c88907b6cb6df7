using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction;

/// <summary>What a heuristic needs to know of one closure.</summary>
/// <param name="Value">Minus infinity for a cut set.</param>
/// <param name="Busiest">The links to try adding, busiest first.</param>
[MemoryPackable]
internal sealed partial record ClosureScore(double Value, int[] Busiest);

[MemoryPackable]
internal sealed partial record ClosureListResult(ClosureScore[] Scores, Findings Findings);

/// <summary>Scores each closure of a list.</summary>
/// <param name="FullSize">Closures of this size cannot grow, and get no list of busiest links.</param>
[MemoryPackable]
internal sealed partial record ClosureListTask(SearchSpace Space, Closure[] Closures, int FullSize, int BusiestCount)
{
    public static TaskKind<ClosureListTask, ClosureListResult> Kind { get; } = new("closure-list/1", (task, context) => task.Run(context));

    private ClosureListResult Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        ClosureScore Score(Closure closure) => solver.Solve(closure) is { } outcome
            ? new ClosureScore(outcome.Value, closure.Links.Length < FullSize && BusiestCount > 0 ? solver.BusiestLinks(closure, BusiestCount) : [])
            : new ClosureScore(double.NegativeInfinity, []);
        return new ClosureListResult([.. Closures.Select(Score)], solver.Findings);
    }
}
