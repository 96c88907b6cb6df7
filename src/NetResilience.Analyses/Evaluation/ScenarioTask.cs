using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Evaluation;

/// <summary>The equilibrium under each damage of a list, each started from the undamaged one.</summary>
[MemoryPackable]
internal sealed partial record ScenarioTask(SolveSettings Settings, Damage[] Cases)
{
    public static TaskKind<ScenarioTask, ScenarioOutcome[]> Kind { get; } =
        new("scenario-list/1", (task, context) => task.Run(context));

    private ScenarioOutcome[] Run(WorkContext context)
    {
        var baseline = Baseline.Of(context, Settings);
        EquilibriumSolver solver = Settings.SolverFor(context);
        double[] undamaged = context.Model.Network.Capacities();
        double[] capacities = new double[undamaged.Length];
        ScenarioOutcome Solve(Damage damage)
        {
            undamaged.CopyTo(capacities, 0);
            SolveSummary summary = solver.Solve(
                damage.ApplyTo(capacities),
                Settings.Rule(),
                baseline.Start,
                context.Cancellation
            );
            return new ScenarioOutcome(
                summary.TotalTravelTime,
                summary.UnservedDemand,
                Settings.Value(summary),
                summary.RelativeGap
            );
        }

        return Array.ConvertAll(Cases, Solve);
    }
}
