using MemoryPack;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Protection.Capped;

/// <summary>The capped model under each damage of a list.</summary>
/// <param name="Hints">For each, trips to hold back as a second start, or nothing.</param>
[MemoryPackable]
internal sealed partial record CappedTask(Recourse Recourse, Damage[] Cases, double[][] Hints)
{
    public static TaskKind<CappedTask, ScenarioOutcome[]> Kind { get; } =
        new("capped-list/1", (task, context) => task.RunAll(context));

    /// <summary>The flows of the first case.</summary>
    public static TaskKind<CappedTask, AssignResult> FlowsKind { get; } =
        new("capped-flows/1", (task, context) => task.RunFirst(context));

    private static ScenarioOutcome OutcomeOf(CappedState state) =>
        new(state.Summary.TotalTravelTime, state.HeldBack.Sum(), state.Cost, state.Summary.RelativeGap);

    private ScenarioOutcome[] RunAll(WorkContext context) => [.. Solve(context).Select(OutcomeOf)];

    private AssignResult RunFirst(WorkContext context)
    {
        CappedState state = Solve(context).First();
        SolveSummary summary = state.Summary with { UnservedDemand = state.HeldBack.Sum() };
        double[] capacities = Cases[0].ApplyTo(context.Model.Network.Capacities());
        return new AssignResult(summary, [.. state.Solver.Flows], [.. capacities]);
    }

    private IEnumerable<CappedState> Solve(WorkContext context) =>
        Cases.Zip(Hints, new CappedRecourse(context, Recourse).Solve);
}
