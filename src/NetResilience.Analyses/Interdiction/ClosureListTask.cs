using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction;

/// <summary>A closure's outcome, and two restricted candidate lists of targets that can be added to it.</summary>
/// <param name="Outcome">Null for a cut set.</param>
/// <param name="Busiest">The targets with most flow, busiest first.</param>
/// <param name="Hardest">The targets that are hardest to bypass; see <see cref="RestrictedCandidateLists"/>.</param>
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
        new("closure-list/4", (task, context) => task.Run(context));

    private ClosureListResult Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        var detours = new DetourFlow(context.Model, solver.Targets, Space.Settings);
        var lists = new RestrictedCandidateLists(solver, detours, Screening.Of(Space, context), ListLength);
        var scores = new ClosureScore[Closures.Length];
        foreach ((int index, Closure closure) in Closures.Index())
        {
            ClosureOutcome? outcome = solver.Solve(closure);
            bool needsLists = closure.Links.Length < FullSize && ListLength > 0;
            scores[index] =
                outcome is not null && needsLists ? lists.After(outcome) : new ClosureScore(outcome, [], []);
        }

        return new ClosureListResult(scores, solver.Incumbents);
    }
}
