using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>The affordable plans that agree with some decisions.</summary>
/// <param name="Levels">By site, <see cref="Undecided"/> where it is open.</param>
/// <param name="Relaxed">By site, the capacity that the parent's relaxation gave it.</param>
/// <param name="Bound">None of the plans has less total travel time.</param>
[MemoryPackable]
internal sealed partial record RepairBranch(int[] Levels, double[] Relaxed, double Bound)
{
    public const int Undecided = -1;
}

/// <param name="Found">The plans that were solved to the full gap.</param>
[MemoryPackable]
internal sealed partial record RepairBranchResult(SolvedPlan[] Found, RepairBranch[] Unexplored);

/// <summary>Searches some branches depth first, for about <paramref name="Effort"/> solves.</summary>
/// <param name="Front">The Pareto front of the affordable plans known so far.</param>
[MemoryPackable]
internal sealed partial record RepairBranchTask(
    DemandSettings Settings,
    RepairSpace Space,
    Criteria Criteria,
    double Budget,
    SolvedPlan[] Front,
    RepairBranch[] Branches,
    int Effort
)
{
    public static TaskKind<RepairBranchTask, RepairBranchResult> Kind { get; } =
        new("repair-branch/1", (task, context) => new RepairBranchSearch(task, context).Run());
}
