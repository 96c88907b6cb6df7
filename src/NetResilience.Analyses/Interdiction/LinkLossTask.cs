using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>What the loss of one target does. A score is NaN if it was not asked for or has no finite value.</summary>
/// <param name="CutOffDemand">Beyond the trips that have no route in the undamaged network.</param>
[MemoryPackable]
internal sealed partial record LinkLoss(
    int Target,
    double CutOffDemand,
    double Nri,
    double Importance,
    double Efficiency,
    bool Converged
);

/// <param name="Error">See <see cref="ClosureSolver.LastError"/>.</param>
[MemoryPackable]
internal sealed partial record CheckedLoss(LinkLoss Loss, double Error);

/// <summary>Closes each of some targets alone.</summary>
[MemoryPackable]
internal sealed partial record LinkLossTask(
    SearchSpace Space,
    int[] Targets,
    bool WithNri,
    bool WithImportance,
    bool WithEfficiency
)
{
    public static TaskKind<LinkLossTask, LinkLoss[]> Kind { get; } =
        new("link-loss/1", (task, context) => task.Run(context));

    /// <summary>
    /// Spreads the whole over the pool, and returns the losses in the order of its targets. If time runs out, the least
    /// promising targets are missing.
    /// </summary>
    public static async Task<LinkLoss[]> RunAllAsync(TrafficModel model, LinkLossTask whole, AnalysisContext context)
    {
        int count = whole.Targets.Length;
        LinkLossTask TaskOf(int[] batch) => whole with { Targets = batch };

        bool closesLinks = whole.WithNri || whole.WithImportance || whole.WithEfficiency;
        int[] order = whole.Targets;
        if (closesLinks)
            order = await Screening.OrderAsync(model, whole.Space, context).ConfigureAwait(false);

        int size = TaskSizes.SolvesPerTask(model, count);
        int[][] batches = Rounds.Batches(order, whole.Targets, size, batch =>
            context.IsStored(Kind, model, TaskOf(batch))
        );
        var losses = await context
            .GatherAsync(Kind, model, batches.Select(TaskOf), "closing each link", count)
            .ConfigureAwait(false);
        return [.. losses.OrderBy(loss => loss.Target)];
    }

    /// <summary>As the task itself, with an estimate of the error in each closure's value.</summary>
    public static TaskKind<LinkLossTask, CheckedLoss[]> CheckedKind { get; } =
        new("checked-link-loss/1", (task, context) => task.RunChecked(context));

    private LinkLoss[] Run(WorkContext context) => Array.ConvertAll(RunChecked(context), one => one.Loss);

    private CheckedLoss[] RunChecked(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        FreeFlowTrips? freeFlow = WithImportance ? new FreeFlowTrips(context, Space) : null;
        double efficiency = WithEfficiency ? UndamagedEfficiency(solver, context) : double.NaN;
        CheckedLoss Check(int target)
        {
            long solved = solver.Incumbents.SetsSolved;
            LinkLoss loss = Lose(target, solver, freeFlow, efficiency);
            return new CheckedLoss(loss, solver.Incumbents.SetsSolved > solved ? solver.LastError : 0);
        }

        return Array.ConvertAll(Targets, Check);
    }

    private LinkLoss Lose(int target, ClosureSolver solver, FreeFlowTrips? freeFlow, double undamagedEfficiency)
    {
        Closure closure = Closure.None.With(target);
        double cutOff = solver.CutOffBy(closure);
        bool hasCost = cutOff == 0 || Space.PricesCutSets;
        bool wantsNri = WithNri && hasCost;
        long unconverged = solver.Incumbents.Unconverged;

        // An equilibrium that does not use the target stays one without it.
        double nri = 0;
        double efficiency = undamagedEfficiency;
        bool isUsed = solver.Targets.LinksOf(target).Any(link => solver.Baseline.Flows[link] > 0);
        if ((wantsNri || WithEfficiency) && isUsed)
        {
            ClosureOutcome outcome = solver.SolveAnyway(closure);
            nri = outcome.Value - Space.Value(solver.Baseline.Summary);
            efficiency = WithEfficiency ? Efficiency(solver) : double.NaN;
        }

        double importance = double.NaN;
        if (hasCost && freeFlow is not null)
            importance = freeFlow.MeanRise(solver.CapacitiesUnder(closure));
        return new LinkLoss(
            target,
            cutOff,
            wantsNri ? nri : double.NaN,
            importance,
            undamagedEfficiency > 0 ? (undamagedEfficiency - efficiency) / undamagedEfficiency : double.NaN,
            solver.Incumbents.Unconverged == unconverged
        );
    }

    private double UndamagedEfficiency(ClosureSolver solver, WorkContext context)
    {
        // An array, since the cache holds only reference types.
        double[] Solve()
        {
            solver.SolveAnyway(Closure.None);
            return [Efficiency(solver)];
        }

        return context.Cached((nameof(Efficiency), Space.Settings), Solve, _ => 32)[0];
    }

    // Nagurney and Qiang's measure, less its division by the number of OD pairs, which cancels.
    // An OD pair that travels for nothing would make it infinite, and is left out.
    private static double Efficiency(ClosureSolver solver)
    {
        EquilibriumSolver kernel = solver.Kernel;
        double sum = 0;
        for (int pair = 0; pair < kernel.PairCosts.Length; pair++)
        {
            if (solver.Baseline.PairCosts[pair] > 0 && kernel.PairCosts[pair] > 0)
                sum += (kernel.Model.Demand.Pairs[pair].Volume - kernel.UnservedDemand(pair)) / kernel.PairCosts[pair];
        }

        return sum;
    }
}
