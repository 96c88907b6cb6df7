using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Robustness;

[MemoryPackable]
internal sealed partial record RetentionResult(double TotalCost, double CutOffDemand, bool Converged);

/// <summary>One equilibrium with every capacity scaled.</summary>
/// <param name="Power">Replaces every link's power, unless it is <see cref="OwnPowers"/>.</param>
[MemoryPackable]
internal sealed partial record RetentionTask(SolveSettings Settings, double Power, double Retention)
{
    public const double OwnPowers = -1;

    public static TaskKind<RetentionTask, RetentionResult> Kind { get; } =
        new("retention/1", (task, context) => task.Run(context));

    private RetentionResult Run(WorkContext context)
    {
        TrafficModel model = ModelOf(context);
        double[] capacities = [.. model.Network.Links.Select(link => link.Capacity * Retention)];
        var solver = new EquilibriumSolver(model, Settings.Behaviour());
        SolveSummary summary = solver.Solve(capacities, Settings.Rule(), start: null, context.Cancellation);
        return new RetentionResult(
            Settings.Value(summary) + summary.FixedCost,
            summary.CutOffDemand,
            summary.StopReason == StopReason.Converged
        );
    }

    private TrafficModel ModelOf(WorkContext context)
    {
        if (Power == OwnPowers)
            return context.Model;
        return context.Cached(
            (nameof(RetentionTask), Power),
            () => WithPower(context.Model),
            made => 400L * made.Network.Links.Length
        );
    }

    private TrafficModel WithPower(TrafficModel model)
    {
        Link Changed(Link link)
        {
            var delay = new DelayFunction(link.Delay.FreeFlowTime, link.Delay.DelayAtCapacity, Power);
            return link with { Delay = delay };
        }

        return model.With(new Network(model.Network.Nodes, model.Network.Links.Select(Changed)));
    }
}
