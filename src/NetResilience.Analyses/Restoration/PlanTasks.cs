using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Restoration;

[MemoryPackable]
internal sealed partial record PlanListTask(DemandSettings Settings, RepairSpace Space, Plan[] Plans)
{
    public static TaskKind<PlanListTask, PlanOutcome[]> Kind { get; } =
        new("repair-list/1", (task, context) =>
            Array.ConvertAll(task.Plans, new PlanSolver(context, task.Settings, task.Space).Solve)
        );
}

[MemoryPackable]
internal sealed partial record PlanEquilibriumTask(DemandSettings Settings, RepairSpace Space, Plan Plan)
{
    public static TaskKind<PlanEquilibriumTask, ZonedEquilibrium> Kind { get; } =
        new("repair-equilibrium/1", (task, context) =>
            new PlanSolver(context, task.Settings, task.Space).SolveInFull(task.Plan)
        );

    public static PlanEquilibriumTask Undamaged(DemandSettings settings) =>
        new(settings, new RepairSpace([], [], []), new Plan([]));
}
