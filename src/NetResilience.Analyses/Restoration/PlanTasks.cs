using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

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

/// <summary>Solves each plan from the equilibrium of one that it differs little from.</summary>
[MemoryPackable]
internal sealed partial record NearbyPlansTask(DemandSettings Settings, RepairSpace Space, Plan Centre, Plan[] Plans)
{
    public static TaskKind<NearbyPlansTask, PlanOutcome[]> Kind { get; } =
        new("repair-nearby/1", (task, context) => task.Run(context));

    private PlanOutcome[] Run(WorkContext context)
    {
        var solver = new PlanSolver(context, Settings, Space);
        var damage = new Damage(Space.Links, [.. Centre.Levels.Select((level, site) => Space.Capacities[site][level])]);
        WarmStart start = context.Cached(
            (nameof(NearbyPlansTask), Settings, damage),
            () => solver.StartAt(Centre),
            made => made.Bytes
        );
        return Array.ConvertAll(Plans, plan => solver.SolveFrom(start, plan));
    }
}
