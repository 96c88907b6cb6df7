using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction.Top;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>The targets that may lead a ranking, where there are too many to solve each.</summary>
internal static class Shortlist
{
    // A shortlist has this many links for each closure, since some may cut trips off together or break the budget.
    private const int LinksPerClosure = 3;

    /// <summary>The losses of the targets that <see cref="TopSearch"/> puts first; null if time runs out.</summary>
    /// <remarks>
    /// Each has one score. Importance is in proportion to the index of the network without congestion.
    /// </remarks>
    public static async Task<LinkLoss[]?> FindAsync(ClosureProblem problem)
    {
        var whole = new LinkLossTask(
            problem.Space,
            problem.Targets.All,
            WithNri: true,
            WithImportance: false,
            WithEfficiency: false
        );
        async Task<IEnumerable<LinkLoss>?> TopAsync(TrafficModel model)
        {
            var assign = new AssignTask(problem.Space.Settings, model.Network.Capacities(), FromBaseline: true);
            AssignResult undamaged = await problem
                .Context.RunAsync(AssignTask.Kind, model, assign)
                .ConfigureAwait(false);
            var search = new TopSearch(
                model,
                whole,
                LinksPerClosure * problem.Size,
                problem.Space.Value(undamaged.Summary),
                problem.Context
            );
            await search.RunAsync().ConfigureAwait(false);
            return search.RanOutOfTime
                ? null
                : search.Solved.Values.Select(solved => solved.Loss).OrderBy(loss => loss.Target);
        }

        if (await TopAsync(problem.Model).ConfigureAwait(false) is not { } byNri)
            return null;
        if (await TopAsync(FreeFlowTrips.WithoutCongestion(problem.Model)).ConfigureAwait(false) is not { } atFreeFlow)
            return null;
        double trips = problem.Model.Demand.TotalVolume;
        return [.. byNri, .. atFreeFlow.Select(loss => loss with { Nri = double.NaN, Importance = loss.Nri / trips })];
    }
}
