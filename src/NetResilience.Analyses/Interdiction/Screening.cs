using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// What each target's loss alone might do, judged by a detour of its traffic in the undamaged network.
/// </summary>
/// <param name="Harms">By target; see <see cref="DetourFlow.Harm"/>.</param>
/// <param name="MostPromisingFirst">All targets.</param>
internal sealed record Screening(double[] Harms, int[] MostPromisingFirst)
{
    // A target without a detour has no estimate, so one of them goes before every so many that have one.
    private const int EstimatedPerUnknown = 3;

    public static TaskKind<SearchSpace, int[]> OrderKind { get; } =
        new("target-order/1", (space, context) => Of(space, context).MostPromisingFirst);

    /// <summary>Each node works it out once.</summary>
    public static Screening Of(SearchSpace space, WorkContext context)
    {
        return context.Cached(space.Digest(), () => Screen(space, context), screening => 12L * screening.Harms.Length);
    }

    /// <summary>The targets, most promising first; none if time runs out.</summary>
    public static async Task<int[]> OrderAsync(TrafficModel model, SearchSpace space, AnalysisContext context)
    {
        context.Report("screening", 0, 1);
        return await context.MapAsync(OrderKind, model, [space]).FirstOrDefaultAsync().ConfigureAwait(false) ?? [];
    }

    /// <summary>Merges the targets that have an estimate with those that have no detour, each in its order.</summary>
    public static IEnumerable<int> Merge(IEnumerable<int> estimated, IEnumerable<int> withoutDetour)
    {
        var places = withoutDetour.Select((target, index) => (Target: target, Place: index * EstimatedPerUnknown));
        return places
            .Concat(estimated.Select((target, index) => (Target: target, Place: index)))
            .OrderBy(one => one.Place)
            .Select(one => one.Target);
    }

    private static Screening Screen(SearchSpace space, WorkContext context)
    {
        var baseline = Baseline.Of(context, space.Settings);
        var targets = new Targets(context.Model.Network, space);
        var detours = new DetourFlow(context.Model, targets, space.Settings);
        detours.Reset(context.Model.Network.Capacities(), baseline.Flows, baseline.Summary.UnservedDemand);
        double[] harms = new double[baseline.Flows.Length];
        foreach (int target in targets.All)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            harms[target] = detours.Harm(target);
        }

        double FlowOn(int target) => targets.LinksOf(target).Sum(link => baseline.Flows[link]);
        IEnumerable<int> estimated = targets.All.Where(target => double.IsFinite(harms[target]));
        IEnumerable<int> withoutDetour = targets.All.Where(target => !double.IsFinite(harms[target]));
        return new Screening(
            harms,
            [.. Merge(estimated.OrderByDescending(target => harms[target]), withoutDetour.OrderByDescending(FlowOn))]
        );
    }
}
