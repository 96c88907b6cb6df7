using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class ProtectionReport
{
    private const int LinksNamed = 8, LinksCharted = 30;

    public static Report Of(TrafficModel model, ProtectionOptions options, ProtectionResult result)
    {
        (Network network, PlanTrial trial) = (model.Network, result.Trial);
        ProtectedLink[] chosen = [.. result.Plan.Where(link => link.Protection > 0).OrderByDescending(link => link.Protection)];
        double? gap = result.LowerBound is { } bound ? trial.Objective > 0 ? (trial.Objective - bound) / trial.Objective : 0 : null;
        double? stochasticValue = result.MeanValueObjective is { } mean ? Math.Max(mean - trial.Objective, 0) : null;
        var fields = new JsonObject
        {
            ["model"] = Names.Of(options.Model),
            ["method"] = Names.Of(options.Method),
            ["plan"] = new JsonObject(result.Plan.Select(link => KeyValuePair.Create(network.Links[link.Link].Id, (JsonNode?)link.Protection))),
            ["objective"] = trial.Objective,
            ["unprotected_objective"] = trial.UnprotectedObjective,
            ["gap"] = gap,
            ["cost"] = result.Cost,
            ["budget"] = double.IsFinite(options.Budget) ? options.Budget : null,
            ["expected_total_travel_time"] = trial.DistributionOf(scenario => scenario.Outcome.TotalTravelTime).Mean,
            ["expected_unserved_demand"] = trial.DistributionOf(scenario => scenario.Outcome.UnservedDemand).Mean,
            ["unserved_trip_cost"] = result.UnservedCost,
            ["cvar_weight"] = options.CvarWeight,
            ["cvar_level"] = options.CvarLevel,
            ["cvar"] = trial.DistributionOf(scenario => scenario.Outcome.Objective).TailMean(options.CvarLevel),
            ["unprotected_cvar"] = trial.DistributionOf(scenario => scenario.Unprotected.Objective).TailMean(options.CvarLevel),
            ["mean_value_objective"] = result.MeanValueObjective,
            ["value_of_stochastic_solution"] = stochasticValue,
            ["rounds"] = result.Rounds.Length,
            ["disagreement"] = result.Rounds.LastOrDefault()?.Disagreement,
            ["fresh"] = result.FreshTrial is { } fresh ? FreshFields(fresh, result.Cost) : null,
        };
        string scenarios = trial.Scenarios.Length == 1 ? "one scenario" : $"{Figure(trial.Scenarios.Length)} scenarios";
        string headline = chosen.Length == 0
            ? $"The plan protects no link; over {scenarios} the objective is {Figure(trial.Objective)}."
            : $"Protecting {chosen.Length} of {result.Plan.Length} links at a cost of {Figure(result.Cost)} lowers the objective over {scenarios} from {Figure(trial.UnprotectedObjective)} to {Figure(trial.Objective)}.";
        return new Report(result.Status, headline)
        {
            Details = [.. Details(network, options, result, chosen, gap, stochasticValue)],
            LowerBound = result.LowerBound,
            UpperBound = trial.Objective,
            Warnings = result.Warnings,
            Fields = fields,
            Map = Map(network, options.Model, result),
            Charts = [.. Charts(network, result, chosen)],
            Tables = [.. Tables(network, options.Model, result)],
        };
    }

    private static IEnumerable<string> Details(Network network, ProtectionOptions options, ProtectionResult result, ProtectedLink[] chosen, double? gap, double? stochasticValue)
    {
        if (chosen.Length > 0)
        {
            IEnumerable<string> named = chosen.Take(LinksNamed).Select(link => network.Links[link.Link].Id + (options.AllOrNothing ? "" : $" ({Percent(link.Protection)})"));
            yield return $"{(options.AllOrNothing ? "Links" : "Most protected")}: {string.Join(", ", named)}{(chosen.Length > LinksNamed ? $" and {chosen.Length - LinksNamed} more" : "")}.";
        }

        if (result is { Status: ResultStatus.Converged, Rounds.Length: > 0 })
            yield return $"Hedging converged in round {result.Rounds.Length}. The problem is not convex, so that does not prove the plan best.";
        if (result is { Status: not ResultStatus.Optimal, LowerBound: { } bound })
            yield return $"No plan within the budget is below {Figure(bound)}, a gap of {Percent(gap!.Value)}{(options is { Model: RecourseModel.Capped, Method: ProtectionMethod.Hedging } ? " (this bound leaves out the capacities)" : "")}.";
        if (result.Trial.DistributionOf(scenario => scenario.Outcome.UnservedDemand).Mean is > 0 and double unserved)
            yield return $"{Figure(unserved)} trips are expected to be unserved, {(result.UnservedCost is { } price ? $"at {Figure(price)} each" : "at 10000 d² for d trips of a pair")}.";
        if (result.Trial.Scenarios.Length > 1 && stochasticValue is { } value)
            yield return $"A plan for the mean damage alone would cost {Figure(value)} more (the value of the stochastic solution).";
        if (result.FreshTrial is not { } fresh)
            yield break;
        Distribution cost = fresh.DistributionOf(scenario => result.Cost + scenario.Outcome.Objective);
        string interval = cost.ConfidenceInterval() is var (low, high) ? $" (95% confidence interval {Figure(low)} to {Figure(high)})" : "";
        yield return $"On {Figure(fresh.Scenarios.Length)} fresh scenarios the expected cost is {Figure(cost.Mean)}{interval}, against {Figure(fresh.DistributionOf(scenario => scenario.Unprotected.Objective).Mean)} unprotected.";
    }

    private static string Percent(double share) => $"{Figure(share < 1e-3 ? 100 * share : Math.Round(100 * share, 1))}%";

    private static JsonObject FreshFields(PlanTrial fresh, double planCost)
    {
        static JsonObject? Interval(Distribution distribution) =>
            distribution.ConfidenceInterval() is var (low, high) ? new JsonObject { ["level"] = 0.95, ["low"] = low, ["high"] = high } : null;
        Distribution cost = fresh.DistributionOf(scenario => planCost + scenario.Outcome.Objective);
        Distribution saving = fresh.DistributionOf(scenario => scenario.Unprotected.Objective - scenario.Outcome.Objective - planCost);
        return new JsonObject
        {
            ["scenarios"] = fresh.Scenarios.Length,
            ["objective"] = fresh.Objective,
            ["unprotected_objective"] = fresh.UnprotectedObjective,
            ["expected_cost"] = cost.Mean,
            ["confidence_interval"] = Interval(cost),
            ["expected_saving"] = saving.Mean,
            ["saving_confidence_interval"] = Interval(saving),
        };
    }

    // In the capped model, times are those of the undamaged links.
    private static double[]? TravelTimes(Network network, RecourseModel model, AssignResult state) =>
        model == RecourseModel.Capped ? [.. network.Links.Select((link, index) => link.IsClosed ? double.NaN : link.Delay.TravelTime(state.Flows[index], link.Capacity))] : null;

    private static NetworkMap Map(Network network, RecourseModel model, ProtectionResult result)
    {
        MapState State(string name, AssignResult state, params IEnumerable<LinkMark> marks) => MapState.Of(name, state, marks.Concat(
            from link in Enumerable.Range(0, network.Links.Length)
            let kept = state.Capacities[link] / network.Links[link].Capacity
            where kept is > 0 and < 1
            select new LinkMark(link, MarkKind.Damaged, $"{Percent(kept)} of capacity kept"))) with
        { TravelTimes = TravelTimes(network, model, state) };
        LinkMark[] protection = [.. result.Plan.Where(link => link.Protection > 0).Select(link => new LinkMark(link.Link, MarkKind.Protected, $"spared {Percent(link.Protection)} of its damage"))];
        var byLink = result.Plan.ToDictionary(link => link.Link);
        MapScore Score(string name, Func<ProtectedLink, double> value) =>
            new(name, [.. Enumerable.Range(0, network.Links.Length).Select(link => byLink.TryGetValue(link, out ProtectedLink? entry) ? value(entry) : double.NaN)]);
        string worst = $"After {result.Worst.Scenario.Name}{(result.Trial.Scenarios.Length > 1 ? " (the worst)" : "")}";
        return new NetworkMap(network, [State("The plan", result.Undamaged, protection), State($"{worst}, without it", result.WorstUnprotected), State($"{worst}, with it", result.WorstProtected, protection)])
        {
            Shown = 0,
            Scores = [Score("protection", link => link.Protection), Score("damage_probability", link => link.DamageProbability)],
        };
    }

    private static IEnumerable<Chart> Charts(Network network, ProtectionResult result, ProtectedLink[] chosen)
    {
        if (chosen.Length > 0)
        {
            ProtectedLink[] shown = [.. chosen.Take(LinksCharted)];
            yield return new BarChart("plan", "The most protected links", new Axis("Share of the damage spared"), network.Ids(shown.Select(link => link.Link)), [new("Protection", [.. shown.Select(link => link.Protection)])]);
        }

        if (result.Trial.Scenarios is { Length: > 1 } scenarios)
        {
            Sample Costs(string name, Func<EvaluatedScenario, double> cost) => new(name, [.. scenarios.Select(cost)]) { Weights = [.. scenarios.Select(scenario => scenario.Scenario.Probability)] };
            yield return new Histogram(
                "distribution", "Scenario costs before and after protection", new Axis("Travel time plus the price of unserved trips"),
                [Costs("With the plan", scenario => scenario.Outcome.Objective), Costs("Without it", scenario => scenario.Unprotected.Objective)]);
        }

        if (result.Rounds.Length < 2)
            yield break;
        Series ByRound(string name, Func<HedgingRound, double> value) => new(name, [.. result.Rounds.Select((round, i) => new ChartPoint(i + 1, value(round)))]);
        Series Level(string name, double value) => new(name, [new(1, value), new(result.Rounds.Length, value)], SeriesStyle.DashedLine);
        yield return new XyChart(
            "convergence", "Convergence of hedging", new Axis("Round"), new Axis("Distance", IsLogarithmic: true), [ByRound("Disagreement g(k)", round => round.Disagreement), ByRound("Movement of the plan", round => round.Movement)]);
        Series[] bounds = [ByRound("Estimate", round => round.Estimate), Level("The plan (upper bound)", result.Trial.Objective), .. result.LowerBound is { } bound ? [Level("Lower bound", bound)] : (Series[])[]];
        yield return new XyChart("bounds", "The objective and its bounds", new Axis("Round"), new Axis("Objective"), bounds)
        {
            Caption = "The estimate lets each scenario keep its own plan, and is no bound. The best objective lies between the dashed lines.",
        };
    }

    private static IEnumerable<ResultTable> Tables(Network network, RecourseModel model, ProtectionResult result)
    {
        static ResultTable Outcomes(string name, PlanTrial trial) => new(
            name,
            ["scenario", "probability", "total_travel_time", "unserved_demand", "cost", "unprotected_total_travel_time", "unprotected_unserved_demand", "unprotected_cost"],
            trial.Scenarios.Select(row => (Cell[])
            [
                row.Scenario.Name, row.Scenario.Probability, row.Outcome.TotalTravelTime, row.Outcome.UnservedDemand, row.Outcome.Objective,
                row.Unprotected.TotalTravelTime, row.Unprotected.UnservedDemand, row.Unprotected.Objective,
            ]));
        if (!result.Plan.IsEmpty)
            yield return new ResultTable("plan", ["link_id", "protection"], result.Plan.Select(link => (Cell[])[network.Links[link.Link].Id, link.Protection]));
        yield return new ResultTable("vulnerable_links", ["link_id", "from_node_id", "to_node_id", "protection", "spent", "full_cost", "damage_probability", "rho"], result.Plan.Select(entry =>
            network.Links[entry.Link] is var link
                ? (Cell[])[link.Id, network.Nodes[link.From].Id, network.Nodes[link.To].Id, entry.Protection, entry.Protection * entry.FullCost, entry.FullCost, entry.DamageProbability, entry.Rho]
                : []));
        yield return Outcomes("scenario_results", result.Trial);
        if (result.FreshTrial is { } fresh)
            yield return Outcomes("fresh_results", fresh);
        if (!result.Rounds.IsEmpty)
            yield return new ResultTable("rounds", ["round", "disagreement", "movement", "estimate"], result.Rounds.Select((round, i) => (Cell[])[i + 1, round.Disagreement, round.Movement, round.Estimate]));
        yield return LinkTables.Flows(network, result.WorstProtected, result.Undamaged, timesIgnoreDamage: model == RecourseModel.Capped);
    }
}
