using System.Diagnostics;
using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Assign;

/// <summary>One equilibrium, with its link flows.</summary>
/// <param name="Capacities">Of every link.</param>
/// <param name="FromBaseline">Starts from the undamaged equilibrium, to be bit-identical to a search that did.</param>
/// <param name="Elasticity">Zero for fixed demand.</param>
/// <param name="Seconds">The time limit, or infinity.</param>
[MemoryPackable]
internal sealed partial record AssignTask(
    SolveSettings Settings,
    double[] Capacities,
    bool FromBaseline,
    double Elasticity = 0,
    double Seconds = double.PositiveInfinity
)
{
    public static TaskKind<AssignTask, AssignResult> Kind { get; } =
        new("assign/1", (task, context) => task.Run(context));

    private AssignResult Run(WorkContext context)
    {
        long began = Stopwatch.GetTimestamp();
        TravelBehaviour behaviour = Settings.Behaviour();
        WarmStart? start = FromBaseline ? Baseline.Of(context, Settings).Start : null;
        StopReason referenceStop = StopReason.Converged;
        if (Elasticity != 0)
        {
            var reference = new EquilibriumSolver(context.Model, behaviour: null, context.Threads);
            double[] undamaged = context.Model.Network.Capacities();
            SolveSummary solved = reference.Solve(undamaged, Rule(began), start: null, context.Cancellation);
            referenceStop = solved.StopReason;
            behaviour = behaviour with { ElasticDemand = new ElasticDemand(Elasticity, [.. reference.PairCosts]) };
            start = reference.SaveWarmStart();
        }

        var solver = new EquilibriumSolver(context.Model, behaviour, context.Threads);
        SolveSummary summary = solver.Solve(Capacities, Rule(began), start, context.Cancellation);

        // An equilibrium is no better than the reference costs that its demand rests on.
        if (summary.StopReason == StopReason.Converged)
            summary = summary with { StopReason = referenceStop };
        return new AssignResult(summary, [.. solver.Flows], [.. Capacities]);
    }

    // The task's solves share its time limit.
    private StoppingRule Rule(long began)
    {
        TimeSpan? timeLeft = null;
        if (double.IsFinite(Seconds))
            timeLeft = TimeSpan.FromSeconds(Seconds) - Stopwatch.GetElapsedTime(began);
        return Settings.Rule() with { TimeLimit = timeLeft };
    }
}
