using System.Diagnostics;
using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Assign;

/// <summary>One equilibrium, with its link flows.</summary>
/// <param name="Capacities">Of every link.</param>
/// <param name="FromBaseline">Starts from the undamaged equilibrium, to repeat the digits of a search that did.</param>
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
        StoppingRule Rule() =>
            Settings.Rule() with
            {
                TimeLimit = double.IsFinite(Seconds)
                    ? TimeSpan.FromSeconds(Seconds) - Stopwatch.GetElapsedTime(began)
                    : null,
            };
        TravelBehaviour behaviour = Settings.Behaviour();
        WarmStart? start = FromBaseline ? Baseline.Of(context, Settings).Start : null;
        StopReason referenceStop = StopReason.Converged;
        if (Elasticity != 0)
        {
            var reference = new EquilibriumSolver(context.Model, behaviour: null, context.Threads);
            referenceStop = reference
                .Solve(context.Model.Network.Capacities(), Rule(), start: null, context.Cancellation)
                .StopReason;
            behaviour = behaviour with { ElasticDemand = new ElasticDemand(Elasticity, [.. reference.PairCosts]) };
            start = reference.SaveWarmStart();
        }

        var solver = new EquilibriumSolver(context.Model, behaviour, context.Threads);
        SolveSummary summary = solver.Solve(Capacities, Rule(), start, context.Cancellation);

        // An equilibrium is no better than the reference costs that its demand rests on.
        if (summary.StopReason == StopReason.Converged)
            summary = summary with { StopReason = referenceStop };
        return new AssignResult(summary, [.. solver.Flows], [.. Capacities]);
    }
}
