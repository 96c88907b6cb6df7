using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Ranking;

/// <summary>The value of the undamaged network, solved on from its equilibrium to a finer gap.</summary>
[MemoryPackable]
internal sealed partial record FinerTask(SolveSettings Settings, double Gap)
{
    public static TaskKind<FinerTask, double[]> Kind { get; } =
        new("finer-undamaged/1", (task, context) => [task.Run(context)]);

    private double Run(WorkContext context)
    {
        WarmStart start = Baseline.Of(context, Settings).Start;
        double[] capacities = context.Model.Network.Capacities();
        return Settings.Value(
            Settings.SolverFor(context).Solve(capacities, new StoppingRule(Gap), start, context.Cancellation)
        );
    }
}
