using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction;

/// <summary>What a heuristic needs to know of one closure. Its lists hold only targets that can be added to it.</summary>
/// <param name="Outcome">Null for a cut set.</param>
/// <param name="Busiest">The targets with most flow, busiest first.</param>
/// <param name="Hardest">The targets whose traffic is dearest to send round them; see <see cref="RestrictedCandidateLists"/>.</param>
[MemoryPackable]
internal sealed partial record ClosureScore(ClosureOutcome? Outcome, int[] Busiest, int[] Hardest);

[MemoryPackable]
internal sealed partial record ClosureListResult(ClosureScore[] Scores, Incumbents Incumbents);

/// <summary>Scores each closure of a list.</summary>
/// <param name="FullSize">Closures of this size cannot grow, and get no lists of targets.</param>
[MemoryPackable]
internal sealed partial record ClosureListTask(SearchSpace Space, Closure[] Closures, int FullSize, int ListLength)
{
    public static TaskKind<ClosureListTask, ClosureListResult> Kind { get; } =
        new("closure-list/3", (task, context) => task.Run(context));

    private ClosureListResult Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        var lists = new RestrictedCandidateLists(
            solver,
            new DetourFlow(context.Model, solver.Targets, Space.Settings),
            ListLength
        );
        ClosureScore Score(Closure closure) =>
            solver.Solve(closure) is var outcome
            && outcome is not null
            && closure.Links.Length < FullSize
            && ListLength > 0
                ? lists.After(outcome)
                : new ClosureScore(outcome, [], []);
        return new ClosureListResult([.. Closures.Select(Score)], solver.Incumbents);
    }
}
