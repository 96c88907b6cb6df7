using System.Collections.Immutable;
using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>The link flows and unserved trips of the plans that a report shows. Each is solved once.</summary>
internal sealed class PlanEquilibria(TrafficModel model, DemandSettings settings, RepairProblem problem)
    : CachingEvaluator<Plan, ZonedEquilibrium>
{
    public Task SolveAsync(IEnumerable<Plan> plans, AnalysisContext within) =>
        SolveUnknownAsync(plans, within, stage: null);

    /// <summary>Of the first plans, while there is time, and room in a report.</summary>
    public async Task<ImmutableArray<(RepairPlan, ZonedEquilibrium)>> OfAsync(
        RepairPlan[] wanted,
        AnalysisContext within
    )
    {
        Plan LevelsOf(RepairPlan plan) => problem.PlanOf(plan.Repairs);

        int room = Math.Clamp(300_000 / (model.Network.Links.Length + 1), 4, 300);
        RepairPlan[] plans = [.. wanted.DistinctBy(LevelsOf).Take(room)];
        await SolveAsync(plans.Select(LevelsOf), within).ConfigureAwait(false);
        return [.. plans.Where(plan => IsKnown(LevelsOf(plan))).Select(plan => (plan, this[LevelsOf(plan)]))];
    }

    protected override int BatchSize(long count) => 1;

    protected override IAsyncEnumerable<ZonedEquilibrium[]> SolveBatchesAsync(
        IEnumerable<Plan[]> batches,
        AnalysisContext within
    )
    {
        var tasks = batches.Select(batch => new PlanEquilibriumTask(settings, problem.Space, batch[0]));
        return within.MapAsync(PlanEquilibriumTask.Kind, model, tasks).Select(equilibrium => new[] { equilibrium });
    }
}
