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
        TrafficModel model =
            Power == OwnPowers
                ? context.Model
                : context.Cached(
                    (nameof(RetentionTask), Power),
                    () => WithPower(context.Model),
                    made => 400L * made.Network.Links.Length
                );
        double[] capacities = [.. model.Network.Links.Select(link => link.Capacity * Retention)];
        SolveSummary summary = new EquilibriumSolver(model, Settings.Behaviour()).Solve(
            capacities,
            Settings.Rule(),
            start: null,
            context.Cancellation
        );
        return new RetentionResult(
            Settings.Value(summary) + summary.FixedCost,
            summary.CutOffDemand,
            summary.StopReason == StopReason.Converged
        );
    }

    private TrafficModel WithPower(TrafficModel model) =>
        model.With(
            new Network(
                model.Network.Nodes,
                model.Network.Links.Select(link =>
                    link with
                    {
                        Delay = new DelayFunction(link.Delay.FreeFlowTime, link.Delay.DelayAtCapacity, Power),
                    }
                )
            )
        );
}
