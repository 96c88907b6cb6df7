using NetResilience.Analyses.Expansion;

namespace NetResilience.Reports.Sections;

/// <summary>What several parts of <see cref="ExpansionReport"/> derive from the options and the result.</summary>
internal static class ExpansionExtensions
{
    /// <summary>True if the run chose its plan, and by another method than the greedy one.</summary>
    public static bool ComparesWithGreedy(this ExpansionOptions options) =>
        options is { Budget: > 0, Plan: null, Method: not ExpansionMethod.Greedy };

    public static bool MayAddLanes(this ExpansionOptions options) => options.Budget > 0 || options.Plan is not null;

    public static string PlanName(this ExpansionOptions options) =>
        options switch
        {
            { Plan: not null } => "Given plan",
            { Method: ExpansionMethod.Greedy } => "Greedy plan",
            _ => "Trilevel plan",
        };

    /// <summary>
    /// The rise in travel time plus the price of unserved trips. Null if trips are cut off and have no price, since the
    /// time of the others is then no measure of the loss.
    /// </summary>
    public static double? LossOf(this ExpansionOptions options, TrafficState traffic, TrafficState undamaged)
    {
        double unserved = traffic.UnservedDemand - undamaged.UnservedDemand;
        if (options.UnservedCost is null && unserved > 0)
            return null;
        return traffic.TotalTravelTime - undamaged.TotalTravelTime + (options.UnservedCost ?? 0) * unserved;
    }

    public static IEnumerable<int> WidenedLinks(this PlanOutcome plan) =>
        Enumerable.Range(0, plan.Added.Length).Where(link => plan.Added[link] > 0);

    public static IEnumerable<int> DisruptedLinks(this PlanOutcome plan) =>
        Enumerable.Range(0, plan.Lost.Length).Where(link => plan.Lost[link] > 0);

    /// <summary>By how many per cent the plan's worst case is below the unexpanded one.</summary>
    public static double Improvement(this LimitOutcome limit, PlanOutcome plan) =>
        Phrases.PercentBelow(limit.Unexpanded.Traffic.Objective, plan.Traffic.Objective) ?? 0;

    public static double MeanImprovement(this ExpansionResult result) =>
        result.Limits.Average(limit => limit.Improvement(limit.Plan));

    public static double MeanGreedyImprovement(this ExpansionResult result) =>
        result.Limits.Average(limit => limit.Improvement(limit.Greedy));
}
