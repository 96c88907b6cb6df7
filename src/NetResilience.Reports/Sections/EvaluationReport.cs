using NetResilience.Analyses.Evaluation;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class EvaluationReport
{
    private const int WorstListed = 10;

    /// <param name="cvarLevel">CVaR is the mean of the worst 1 − level of the probability.</param>
    public static Report Of(TrafficModel model, EvaluationOptions options, EvaluationResult result, double cvarLevel)
    {
        bool hasPlan = options.Plan is not null;
        EvaluatedScenario[] worst = WorstScenarios(result);
        string objectiveName = ObjectiveName(result);
        var fields = EvaluationFields.Of(result, worst, hasPlan, cvarLevel);
        return new Report(result.Status, Headline(options, result, fields))
        {
            Details = [.. Details(result, fields, objectiveName)],
            Warnings = result.Warnings,
            Fields = FieldsJson.Serialize(fields),
            Map = Map(model.Network, options.Plan, result),
            Charts = result.Scenarios.Length > 1 ? Charts(result, worst, hasPlan, Capitalised(objectiveName)) : [],
            Tables = [.. Tables(model.Network, result, worst, hasPlan)],
        };
    }

    private static EvaluatedScenario[] WorstScenarios(EvaluationResult result)
    {
        IEnumerable<EvaluatedScenario> possible = result.Scenarios.Where(scenario => scenario.Scenario.Probability > 0);
        return [.. possible.OrderByDescending(scenario => scenario.Outcome.Objective).Take(WorstListed)];
    }

    private static string ObjectiveName(EvaluationResult result)
    {
        static bool HasUnserved(EvaluatedScenario scenario) =>
            scenario.Outcome.UnservedDemand > 0 || scenario.Unprotected.UnservedDemand > 0;

        return Measure(pricesTrips: result.Scenarios.Any(HasUnserved) || result.Undamaged.Summary.UnservedDemand > 0);
    }

    private static string Headline(EvaluationOptions options, EvaluationResult result, EvaluationFields fields)
    {
        int count = result.Scenarios.Length;
        int all = options.Scenarios.Count;
        string scope = count == 1 ? $"In scenario {result.Worst.Scenario.Name}" : $"Over {Figure(count)} scenarios";
        if (count < all)
            scope = $"In a random sample of {Figure(count)} of the {Figure(all)} scenarios";

        string plan = options.Plan is not null ? " with the plan" : "";
        string measure = count == 1 ? ObjectiveName(result) : $"expected {ObjectiveName(result)}";
        string unserved = WithUnserved(fields.ExpectedUnservedDemand, count == 1 ? "" : " on average");
        return $"{scope}{plan}, {measure} is {Figure(fields.ExpectedObjective)}, "
            + $"against {Figure(fields.BaseObjective)} undamaged{unserved}.";
    }

    private static IEnumerable<string> Details(EvaluationResult result, EvaluationFields fields, string objectiveName)
    {
        string expected = Figure(fields.ExpectedObjective);
        if (fields.ObjectiveConfidenceInterval is { } interval)
        {
            yield return "If the scenarios are a random sample, "
                + $"the 95% confidence interval is {Figure(interval.Low)} to {Figure(interval.High)}.";
        }

        if (fields.ExpectedUnservedDemand > 0)
        {
            yield return $"Some trips are unserved with probability {Figure(fields.UnservedProbability)}; "
                + $"each counts {Figure(fields.UnservedTripCost)}, "
                + $"and the trips that are made take {Figure(fields.ExpectedTotalTravelTime)}.";
        }

        if (result.Scenarios.Length > 1)
        {
            string tail = Figure(100 * (1 - fields.CvarLevel));
            yield return $"In the worst {tail}% of cases {objectiveName} averages {Figure(fields.Cvar)} (CVaR); "
                + $"the worst scenario, {result.Worst.Scenario.Name}, has {Figure(result.Worst.Outcome.Objective)}.";
        }

        if (fields.UnprotectedExpectedObjective is { } unprotected)
            yield return $"Without the plan, expected {objectiveName} is {Figure(unprotected)}; with it, {expected}.";
    }

    private static NetworkMap Map(Network network, IReadOnlyDictionary<int, double>? plan, EvaluationResult result)
    {
        string name = $"After {result.Worst.Scenario.Name}";
        if (result.Scenarios.Length != 1)
            name += " (the worst)";

        List<MapState> states = [MapState.Of("Before", result.Undamaged)];
        if (result.WorstUnprotected is { } unprotected)
            states.Add(MapState.Of($"{name}, without the plan", unprotected, MapParts.Damage(network, unprotected)));
        IEnumerable<LinkMark> damage = MapParts.Damage(network, result.WorstEquilibrium);
        if (plan is null)
            states.Add(MapState.Of(name, result.WorstEquilibrium, damage));
        else
            states.Add(MapState.Of($"{name}, with the plan", result.WorstEquilibrium, Protection(plan).Concat(damage)));
        return new NetworkMap(network, states);
    }

    private static IEnumerable<LinkMark> Protection(IReadOnlyDictionary<int, double> plan) =>
        from entry in plan
        where entry.Value > 0
        orderby entry.Key
        select MapParts.Protection(entry.Key, entry.Value);

    private static Chart[] Charts(EvaluationResult result, EvaluatedScenario[] worst, bool hasPlan, string axisTitle)
    {
        Sample[] Samples(IEnumerable<EvaluatedScenario> scenarios, double[]? weights)
        {
            Sample Objectives(string name, Func<EvaluatedScenario, ScenarioOutcome> outcome) =>
                new(name, [.. scenarios.Select(scenario => outcome(scenario).Objective)]) { Weights = weights };
            if (!hasPlan)
                return [Objectives(axisTitle, scenario => scenario.Outcome)];
            return
            [
                Objectives("With the plan", scenario => scenario.Outcome),
                Objectives("Without it", scenario => scenario.Unprotected),
            ];
        }

        var axis = new Axis(axisTitle);
        double[] probabilities = [.. result.Scenarios.Select(scenario => scenario.Weight)];
        string[] worstNames = [.. worst.Select(scenario => scenario.Scenario.Name)];
        return
        [
            new Histogram("distribution", "How the scenarios turn out", axis, Samples(result.Scenarios, probabilities)),
            new BarChart("worst", "The worst scenarios", axis, worstNames, Samples(worst, weights: null)),
        ];
    }

    private static IEnumerable<ResultTable> Tables(
        Network network,
        EvaluationResult result,
        EvaluatedScenario[] worst,
        bool hasPlan
    )
    {
        if (result.Scenarios.Length > 1)
            yield return ScenarioTable("worst", worst, hasPlan);
        yield return ScenarioTable("scenario_results", result.Scenarios, hasPlan);
        yield return LinkTables.Flows(network, result.WorstEquilibrium, result.Undamaged);
    }

    private static ResultTable ScenarioTable(string name, IEnumerable<EvaluatedScenario> scenarios, bool hasPlan)
    {
        static Cell[] Cells(ScenarioOutcome outcome) =>
            [outcome.TotalTravelTime, outcome.UnservedDemand, outcome.Objective];
        Cell[] Row(EvaluatedScenario evaluated)
        {
            Scenario scenario = evaluated.Scenario;
            Cell[] row = [scenario.Name, scenario.Probability, scenario.Damage.Length, .. Cells(evaluated.Outcome)];
            return hasPlan ? [.. row, .. Cells(evaluated.Unprotected)] : row;
        }

        string[] outcomeColumns = ["total_travel_time", "unserved_demand", "objective"];
        List<string> columns = ["scenario", "probability", "links_damaged", .. outcomeColumns];
        if (hasPlan)
            columns.AddRange(outcomeColumns.Select(column => $"unprotected_{column}"));
        return new ResultTable(name, columns, scenarios.Select(Row));
    }
}
