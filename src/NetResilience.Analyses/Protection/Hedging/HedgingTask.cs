using MemoryPack;
using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Protection.Hedging;

/// <summary>The subproblems of some scenarios in one round.</summary>
/// <param name="Batch">
/// The same in every round, so that the scenarios stay with the worker that has their first equilibria.
/// </param>
/// <param name="FirstShare">The protection of every link in the first round.</param>
/// <param name="Accuracy">A step shorter than this is accepted without an equilibrium to check it.</param>
[MemoryPackable]
internal sealed partial record HedgingTask(
    int Batch,
    Recourse Recourse,
    double FirstShare,
    double Accuracy,
    Subproblem[] Subproblems
)
{
    public static TaskKind<HedgingTask, SubproblemSolution[]> Kind { get; } =
        new("hedging/1", (task, context) => task.Run(context), task => task.Batch);

    private SubproblemSolution[] Run(WorkContext context)
    {
        if (Recourse.Model == RecourseModel.Capped)
            return Array.ConvertAll(Subproblems, new CappedRecourse(context, Recourse).SolveSubproblem);
        var solver = new CongestionSolver(context, Recourse, FirstShare, Accuracy);
        return Array.ConvertAll(Subproblems, solver.SolveSubproblem);
    }
}
