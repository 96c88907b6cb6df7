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

    /// <summary>Spreads the whole over the pool. If time runs out, the last targets are missing.</summary>
    public static async Task<LinkLoss[]> RunAllAsync(TrafficModel model, LinkLossTask whole, AnalysisContext context)
    {
        IEnumerable<LinkLossTask> tasks = whole
            .Targets.Chunk(TaskSizes.SolvesPerTask(model, whole.Targets.Length))
            .Select(chunk => whole with { Targets = chunk });
        return
        [
            .. await context
                .GatherAsync(Kind, model, tasks, "closing each link", whole.Targets.Length)
                .ConfigureAwait(false),
        ];
    }

    private LinkLoss[] Run(WorkContext context)
    {
        var solver = new ClosureSolver(Space, context);
        FreeFlowTrips? freeFlow = WithImportance ? new FreeFlowTrips(context, Space.Settings.UnservedCost) : null;
        double efficiency = !WithEfficiency
            ? double.NaN
            : context.Cached((nameof(Efficiency), Space.Settings), () => EfficiencyUndamaged(solver), _ => 32)[0];
        return [.. Targets.Select(target => Lose(target, solver, freeFlow, efficiency))];
    }

    private LinkLoss Lose(int target, ClosureSolver solver, FreeFlowTrips? freeFlow, double undamagedEfficiency)
    {
        Closure closure = Closure.None.With(target);
        double cutOff = solver.CutOffBy(closure);
        bool hasCost = cutOff == 0 || Space.Settings.PricesUnservedTrips,
            wantsNri = WithNri && hasCost;
        long unconverged = solver.Incumbents.Unconverged;

        // An equilibrium that does not use the target stays one without it.
        double nri = 0,
            efficiency = undamagedEfficiency;
        if ((wantsNri || WithEfficiency) && solver.Targets.LinksOf(target).Any(link => solver.Baseline.Flows[link] > 0))
        {
            nri = solver.SolveAnyway(closure).Value - Space.Settings.Value(solver.Baseline.Summary);
            efficiency = WithEfficiency ? Efficiency(solver) : double.NaN;
        }

        return new LinkLoss(
            target,
            cutOff,
            wantsNri ? nri : double.NaN,
            hasCost && freeFlow is not null ? freeFlow.MeanRise(solver.CapacitiesUnder(closure)) : double.NaN,
            undamagedEfficiency > 0 ? (undamagedEfficiency - efficiency) / undamagedEfficiency : double.NaN,
            solver.Incumbents.Unconverged == unconverged
        );
    }

    private static double[] EfficiencyUndamaged(ClosureSolver solver)
    {
        solver.SolveAnyway(Closure.None);
        return [Efficiency(solver)];
    }

    // Nagurney and Qiang's measure, less its division by the number of pairs, which cancels.
    // A pair that travels for nothing would make it infinite, and is left out.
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
