using MemoryPack;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Protection.Capped;

/// <summary>The capped model under each damage of a list.</summary>
/// <param name="Hints">For each, trips to hold back as a second start, or nothing.</param>
[MemoryPackable]
internal sealed partial record CappedTask(Recourse Recourse, Damage[] Cases, double[][] Hints)
{
    public static TaskKind<CappedTask, ScenarioOutcome[]> Kind { get; } =
        new("capped-list/1", (task, context) =>
            [
                .. task.Solve(context)
                    .Select(state => new ScenarioOutcome(
                        state.Summary.TotalTravelTime,
                        state.HeldBack.Sum(),
                        state.Cost,
                        state.Summary.RelativeGap
                    )),
            ]
        );

    /// <summary>The flows of the first case.</summary>
    public static TaskKind<CappedTask, AssignResult> FlowsKind { get; } = new("capped-flows/1", (task, context) =>
        {
            CappedState state = task.Solve(context).First();
            return new AssignResult(
                state.Summary with
                {
                    UnservedDemand = state.HeldBack.Sum(),
                },
                [.. state.Solver.Flows],
                [.. task.Cases[0].ApplyTo(context.Model.Network.Capacities())]
            );
        });

    private IEnumerable<CappedState> Solve(WorkContext context) =>
        Cases.Zip(Hints, new CappedRecourse(context, Recourse).Solve);
}
