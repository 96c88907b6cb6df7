using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Expansion;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class ExpansionReport
{
    private const int MostNamed = 10;

    /// <summary>The headline, the bounds and the top-level fields are those of the last limit.</summary>
    public static Report Of(TrafficModel model, ExpansionOptions options, ExpansionResult result)
    {
        LimitOutcome last = result.Limits[^1];
        var exhibits = new ExpansionExhibits(model.Network, options, result);
        return new Report(result.Status, Headline(last))
        {
            Details = [.. Details(model.Network, options, result)],
            LowerBound = last.LowerBound,
            UpperBound = last.Plan.UpperBound,
            Warnings = result.Warnings,
            Fields = Fields(model.Network, options, result),
            Map = exhibits.Map(),
            Charts = [.. exhibits.Charts()],
            Tables = [.. exhibits.Tables()],
        };
    }

    /// <summary>By how many per cent the plan's worst case is below the unexpanded one.</summary>
    internal static double Improvement(LimitOutcome limit, PlanOutcome plan) =>
        PercentBelow(limit.Unexpanded.Traffic.Objective, plan.Traffic.Objective) ?? 0;

    internal static string Lanes(double lanes) => Count(lanes, "lane");

    /// <summary>True if the run chose among plans by more than the greedy rule.</summary>
    internal static bool HasRival(ExpansionOptions options) =>
        options is { Budget: > 0, Plan: null, Method: not ExpansionMethod.Greedy };

    private static string Size(double improvement) => Percent(Math.Abs(Math.Round(improvement, 1)) / 100);

    private static string Change(double improvement) => $"{Size(improvement)} {(improvement < 0 ? "above" : "below")}";

    private static string Found(params PlanOutcome[] plans) =>
        plans.All(plan => plan.UpperBound <= plan.Traffic.Objective * (1 + 1e-7)) ? "" : " found";

    private static string Headline(LimitOutcome limit)
    {
        string worst = $"the worst case{Found(limit.Plan, limit.Unexpanded)} with up to {Lanes(limit.Limit)} lost";
        double improvement = Improvement(limit, limit.Plan);
        return limit.Plan.Added.Sum() is > 0 and int added
            ? $"Adding {Lanes(added)} for {Figure(limit.Plan.Cost)} {(improvement < 0 ? "raises" : "lowers")} {worst} by {Size(improvement)}, "
                + $"from {Figure(limit.Unexpanded.Traffic.Objective)} to {Figure(limit.Plan.Traffic.Objective)}."
            : $"With no lane added, {worst} is {Figure(limit.Plan.Traffic.Objective)}.";
    }

    private static IEnumerable<string> Details(Network network, ExpansionOptions options, ExpansionResult result)
    {
        LimitOutcome last = result.Limits[^1];
        string Named(IEnumerable<double> lanes) =>
            network.Ids(
                Enumerable
                    .Range(0, network.Links.Length)
                    .Zip(lanes)
                    .Where(link => link.Second > 0)
                    .Select(link => link.First)
            ) switch
            {
                [] => "none",
                var ids => Wording.Some(ids, MostNamed),
            };
        yield return $"Links widened: {Named(last.Plan.Added.Select(lanes => (double)lanes))}. Links disrupted: {Named(last.Plan.Lost)}.";
        yield return $"Undamaged and unexpanded, total travel time is {Figure(result.Undamaged.Unexpanded.TotalTravelTime)}.";
        if (last.Plan.Traffic.Objective != last.Plan.Traffic.TotalTravelTime)
            yield return $"The worst case has a total travel time of {Figure(last.Plan.Traffic.TotalTravelTime)} and {Figure(last.Plan.Traffic.UnservedDemand)} unserved trips; the rest is priced trips, tolls or distance.";
        if (last.Status != ResultStatus.Optimal && last.Plan.UpperBound is { } upper)
            yield return $"Proven: no such disruption gives this plan more than {Figure(upper)}{(options.Budget > 0 ? $", and no plan within the budget has a worst case below {Figure(last.LowerBound)}" : "")}.";
        if (HasRival(options))
            yield return $"The greedy plan's worst case{Found(last.Greedy)} is {Figure(last.Greedy.Traffic.Objective)}, {Change(Improvement(last, last.Greedy))} the unexpanded one.";
        if (options is { Budget: 0, Plan: null } && last.Baselines is { Paper: { } paper } simple)
            yield return $"The adversary of Rahdar et al. reaches {Figure(paper)}, ranking by volume / capacity {Figure(simple.VolumeOverCapacity)}, and by congestion index {Figure(simple.CongestionIndex)}.";
        if (result.Limits.Length > 1 && (options.Budget > 0 || options.Plan is not null))
        {
            yield return $"Over the {result.Limits.Length} limits, the worst case found is on average {Change(MeanImprovement(result, limit => limit.Plan))} the unexpanded one"
                + (
                    HasRival(options)
                        ? $", and with the greedy plans {Change(MeanImprovement(result, limit => limit.Greedy))}."
                        : "."
                );
            if (HasRival(options) && network.Info.Notice == Networks.Generators.IowaStandIn.Notice)
                yield return "On their own network, with a budget of 400 and limits of 5 to 60, Rahdar et al. report 41% and 21%.";
        }

        foreach (PlanComparison scenario in result.Scenarios.Take(MostNamed))
        {
            yield return $"Scenario {scenario.Name} changes total travel time by {Figure(scenario.Unexpanded.TotalTravelTime - result.Undamaged.Unexpanded.TotalTravelTime)} without the plan, "
                + $"and by {Figure(scenario.Expanded.TotalTravelTime - result.Undamaged.Expanded.TotalTravelTime)} with it.";
        }

        if (result.Scenarios.Length > MostNamed)
            yield return $"All {result.Scenarios.Length} scenarios are in scenarios.csv.";
    }

    private static double MeanImprovement(ExpansionResult result, Func<LimitOutcome, PlanOutcome> plan) =>
        result.Limits.Average(limit => Improvement(limit, plan(limit)));

    private static JsonObject Fields(Network network, ExpansionOptions options, ExpansionResult result)
    {
        var fields = new JsonObject
        {
            ["method"] = Names.Of(options.Method),
            ["flow"] = Names.Of(options.Flow),
            ["budget"] = options.Plan is null ? options.Budget : null,
        };
        AddLimit(fields, network, options, result.Limits[^1]);
        fields["base_total_travel_time"] = result.Undamaged.Unexpanded.TotalTravelTime;
        fields["expanded_base_total_travel_time"] = result.Undamaged.Expanded.TotalTravelTime;
        fields["mean_improvement_percent"] = MeanImprovement(result, limit => limit.Plan);
        if (HasRival(options))
            fields["mean_greedy_improvement_percent"] = MeanImprovement(result, limit => limit.Greedy);
        fields["limits"] = Json.List(result.Limits, limit => AddLimit(
                new JsonObject
                {
                    ["status"] = Names.Of(limit.Status),
                    ["lower_bound"] = limit.LowerBound,
                    ["upper_bound"] = limit.Plan.UpperBound,
                },
                network,
                options,
                limit
            ));
        fields["scenarios"] = Json.List(result.Scenarios, scenario =>
            AddTraffic(
                AddTraffic(new JsonObject { ["scenario"] = scenario.Name }, "", scenario.Expanded),
                "unexpanded_",
                scenario.Unexpanded
            )
        );
        return fields;
    }

    private static JsonObject AddLimit(JsonObject fields, Network network, ExpansionOptions options, LimitOutcome limit)
    {
        JsonObject ByLink(IEnumerable<double> lanes) =>
            Json.Object(
                network.Links.Zip(lanes).Where(link => link.Second > 0),
                link => link.First.Id,
                link => link.Second
            );
        JsonObject AddPlan(JsonObject to, PlanOutcome plan)
        {
            (to["expanded"], to["cost"], to["disruption"]) = (
                ByLink(plan.Added.Select(lanes => (double)lanes)),
                plan.Cost,
                ByLink(plan.Lost)
            );
            AddTraffic(to, "", plan.Traffic)["improvement_percent"] = Improvement(limit, plan);
            return to;
        }

        fields["disruption_limit"] = limit.Limit;
        AddTraffic(AddPlan(fields, limit.Plan), "unexpanded_", limit.Unexpanded.Traffic);
        (fields["unexpanded_disruption"], fields["unexpanded_upper_bound"]) = (
            ByLink(limit.Unexpanded.Lost),
            limit.Unexpanded.UpperBound
        );
        if (HasRival(options))
            fields["greedy"] = AddPlan(new JsonObject { ["upper_bound"] = limit.Greedy.UpperBound }, limit.Greedy);
        fields["baselines"] = new JsonObject
        {
            ["paper"] = limit.Baselines.Paper,
            ["vc"] = limit.Baselines.VolumeOverCapacity,
            ["congestion_index"] = limit.Baselines.CongestionIndex,
        };
        (fields["iterations"], fields["plans_tried"], fields["solves"]) = (
            limit.Iterations.Length,
            limit.PlansTried,
            limit.Solves
        );
        return fields;
    }

    private static JsonObject AddTraffic(JsonObject fields, string prefix, TrafficState traffic)
    {
        (fields[$"{prefix}total_travel_time"], fields[$"{prefix}unserved_demand"], fields[$"{prefix}objective"]) = (
            traffic.TotalTravelTime,
            traffic.UnservedDemand,
            traffic.Objective
        );
        return fields;
    }
}
