using NetResilience.Analyses.Expansion;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The tables of <see cref="ExpansionReport"/>.</summary>
internal static class ExpansionTables
{
    public static IEnumerable<ResultTable> All(Network network, ExpansionOptions options, ExpansionResult result)
    {
        PlanOutcome plan = result.Limits[^1].Plan;
        yield return Plan(network, plan);
        yield return Limits(options, result);
        if (result.Scenarios.Length > 0)
            yield return Scenarios(options, result);
        yield return Iterations(result);
        yield return Links(network, plan, result.Undamaged.Unexpanded);
    }

    private static ResultTable Plan(Network network, PlanOutcome plan)
    {
        Cell[] Row(int link) => [.. LinkTables.Ends(network, link), plan.Added[link]];
        return new ResultTable("plan", [.. LinkTables.EndColumns, "lanes_added"], plan.WidenedLinks().Select(Row));
    }

    private static ResultTable Limits(ExpansionOptions options, ExpansionResult result)
    {
        Cell[] Row(LimitOutcome limit)
        {
            double? greedy = options.ComparesWithGreedy() ? limit.Greedy.Traffic.Objective : null;
            return
            [
                limit.Limit,
                Names.Of(limit.Status),
                limit.Plan.Added.Sum(),
                limit.Plan.Cost,
                limit.Plan.Traffic.Objective,
                limit.LowerBound,
                limit.Plan.UpperBound,
                greedy,
                limit.Unexpanded.Traffic.Objective,
                limit.Improvement(limit.Plan),
            ];
        }

        string[] columns =
        [
            "disruption_limit",
            "status",
            "lanes_added",
            "cost",
            "objective",
            "lower_bound",
            "upper_bound",
            "greedy_objective",
            "unexpanded_objective",
            "improvement_percent",
        ];
        return new ResultTable("limits", columns, result.Limits.Select(Row));
    }

    private static ResultTable Scenarios(ExpansionOptions options, ExpansionResult result)
    {
        Cell[] Cells(TrafficState traffic, TrafficState undamaged) =>
            [traffic.TotalTravelTime, options.LossOf(traffic, undamaged), traffic.UnservedDemand];
        Cell[] Row(PlanComparison scenario) =>
            [
                scenario.Name,
                .. Cells(scenario.Expanded, result.Undamaged.Expanded),
                .. Cells(scenario.Unexpanded, result.Undamaged.Unexpanded),
            ];

        string[] figures = ["total_travel_time", "increase", "unserved_demand"];
        string[] columns = ["scenario", .. figures, .. figures.Select(figure => $"unexpanded_{figure}")];
        return new ResultTable("scenarios", columns, result.Scenarios.Select(Row));
    }

    private static ResultTable Iterations(ExpansionResult result)
    {
        static IEnumerable<Cell[]> Rows(LimitOutcome limit)
        {
            foreach ((int index, IterationBounds step) in limit.Iterations.Index())
                yield return [limit.Limit, index + 1, step.LowerBound, step.WorstFound, step.UpperBound];
        }

        string[] columns = ["disruption_limit", "iteration", "lower_bound", "worst_found", "upper_bound"];
        return new ResultTable("iterations", columns, result.Limits.SelectMany(Rows));
    }

    private static ResultTable Links(Network network, PlanOutcome plan, TrafficState undamaged)
    {
        static Cell[] State(TrafficState traffic, int link) =>
            [traffic.Flows[link], traffic.TravelTimes[link], traffic.Capacities[link]];
        Cell[] Row(int link) =>
            [
                .. LinkTables.Ends(network, link),
                .. State(plan.Traffic, link),
                plan.Added[link],
                plan.Lost[link],
                .. State(undamaged, link),
            ];

        string[] columns =
        [
            .. LinkTables.EndColumns,
            .. LinkTables.StateColumns(),
            "lanes_added",
            "lanes_lost",
            .. LinkTables.StateColumns("base_"),
        ];
        return new ResultTable("links", columns, Enumerable.Range(0, network.Links.Length).Select(Row));
    }
}
