using MemoryPack;
using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Expansion.Benders;

/// <param name="Plans">Untried plans that the cuts put below the cutoff, best first.</param>
/// <param name="Bound">No untried plan has a smaller worst case.</param>
/// <param name="Relaxed">The solution of the LP relaxation.</param>
/// <param name="UsedCuts">Indices of the cuts that were binding in some branch.</param>
/// <param name="IsComplete">False if the search ran out of branches.</param>
[MemoryPackable]
internal sealed partial record MasterSolution(
    int[][] Plans,
    double Bound,
    double[] Relaxed,
    int[] UsedCuts,
    bool IsComplete
);

/// <summary>The master problem, equation 16 of Rahdar, Wang, Dong and Hu (2022), over the untried plans.</summary>
/// <param name="LowerBound">A proven lower bound for all plans.</param>
/// <param name="Cutoff">Only plans below it are of interest.</param>
/// <param name="Branches">
/// The most that may be solved. Unlike a time limit, it ends every run at the same point.
/// </param>
[MemoryPackable]
internal sealed partial record MasterTask(
    PlanSpace Space,
    BendersCut[] Cuts,
    int[][] Tried,
    double LowerBound,
    double Cutoff,
    int Branches
)
{
    public static TaskKind<MasterTask, MasterSolution> Kind { get; } =
        new("expansion-master/1", (task, context) => new MasterBranchAndBound(task).Run(context.Cancellation));
}
