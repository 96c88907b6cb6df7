using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction;

/// <summary>What a heuristic needs to know of one closure. Its lists hold only targets that can be added to it.</summary>
/// <param name="Outcome">Null for a cut set.</param>
/// <param name="Busiest">The targets with most flow, busiest first.</param>
/// <param name="Hardest">The targets whose traffic is dearest to send round them, for their cost; dearest first.</param>
[MemoryPackable]
internal sealed partial record ClosureScore(ClosureOutcome? Outcome, int[] Busiest, int[] Hardest);

[MemoryPackable]
internal sealed partial record ClosureListResult(ClosureScore[] Scores, Findings Findings);

/// <summary>Scores each closure of a list.</summary>
/// <param name="FullSize">Closures of this size cannot grow, and get no lists of targets.</param>
[MemoryPackable]
internal sealed partial record ClosureListTask(SearchSpace Space, Closure[] Closures, int FullSize, int ListLength)
{
    // On a large network only this many of the busiest targets are tried with a detour.
    private const int MostDetours = 256;

    public static TaskKind<ClosureListTask, ClosureListResult> Kind { get; } = new("closure-list/2", (task, context) => task.Run(context));

    private ClosureListResult Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        var detours = new DetourFlow(context.Model, solver.Targets, Space.Settings);
        return new ClosureListResult([.. Closures.Select(closure => Score(closure, solver, detours))], solver.Findings);
    }

    private ClosureScore Score(Closure closure, ClosureSolver solver, DetourFlow detours)
    {
        ClosureOutcome? outcome = solver.Solve(closure);
        if (outcome is null || closure.Links.Length >= FullSize || ListLength == 0)
            return new ClosureScore(outcome, [], []);

        Targets targets = solver.Targets;
        double spent = targets.CostOf(closure);
        int[] busiest =
        [
            .. targets.All.Except(closure.Links)
                .Where(target => targets.Affords(spent + targets.CostOf(target)))
                .OrderByDescending(target => targets.LinksOf(target).Sum(link => solver.Kernel.Flows[link])),
        ];
        detours.Reset(solver.CapacitiesUnder(closure), solver.Kernel.Flows, outcome.UnservedDemand);
        IEnumerable<int> hardest = busiest.Take(MostDetours).OrderByDescending(target => detours.Harm(target) / (targets.HasBudget ? targets.CostOf(target) : 1));
        int[] Allowed(IEnumerable<int> ordered) => [.. ordered.Where(target => !solver.IsCutSet(closure.With(target))).Take(ListLength)];
        return new ClosureScore(outcome, Allowed(busiest), Allowed(hardest));
    }
}
