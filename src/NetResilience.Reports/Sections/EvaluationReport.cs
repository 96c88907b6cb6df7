using System.Globalization;
using System.Text.Json.Nodes;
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

    private static readonly double[] QuantileLevels = [0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99];

    /// <param name="cvarLevel">CVaR is the mean of the worst 1 − level of the probability.</param>
    public static Report Of(TrafficModel model, EvaluationOptions options, EvaluationResult result, double cvarLevel)
    {
        Distribution time = result.DistributionOf(scenario => scenario.Outcome.TotalTravelTime),
            objective = result.DistributionOf(scenario => scenario.Outcome.Objective);
        double unserved = result.DistributionOf(scenario => scenario.Outcome.UnservedDemand).Mean,
            before = result.Undamaged.Summary.TotalTravelTime;
        double chanceOfUnserved = result.DistributionOf(scenario => scenario.Outcome.UnservedDemand > 0 ? 1 : 0).Mean;
        EvaluatedScenario[] worst =
        [
            .. result
                .Scenarios.Where(scenario => scenario.Scenario.Probability > 0)
                .OrderByDescending(scenario => scenario.Outcome.Objective)
                .Take(WorstListed),
        ];
        bool hasPlan = options.Plan is not null,
            isPriced = result.Scenarios.Any(scenario =>
                scenario.Outcome.UnservedDemand > 0 || scenario.Unprotected.UnservedDemand > 0
            );
        string measure = isPriced ? "travel time plus the price of unserved trips" : "total travel time";

        var details = new List<string>();
        if (time.ConfidenceInterval() is var (low, high))
        {
            details.Add(
                $"If the scenarios are a random sample, the 95% confidence interval is {Figure(low)} to {Figure(high)}."
            );
        }

        if (unserved > 0)
        {
            details.Add(
                $"Some trips are unserved with probability {Figure(chanceOfUnserved)}; {Figure(unserved)} are expected, and at {Figure(result.UnservedCost)} each they bring the expectation to {Figure(objective.Mean)}."
            );
        }

        if (result.Scenarios.Length > 1)
        {
            details.Add(
                $"In the worst {Figure(100 * (1 - cvarLevel))}% of cases {measure} averages {Figure(objective.TailMean(cvarLevel))} (CVaR); the worst scenario, {result.Worst.Scenario.Name}, has {Figure(result.Worst.Outcome.Objective)}."
            );
        }

        var fields = new JsonObject
        {
            ["expected_total_travel_time"] = time.Mean,
            ["confidence_interval"] = Json.Interval(0.95, time.ConfidenceInterval()),
            ["base_total_travel_time"] = before,
            ["quantiles"] = Json.Object(
                QuantileLevels,
                level => level.ToString(CultureInfo.InvariantCulture),
                level => time.Quantile(level)
            ),
            ["expected_unserved_demand"] = unserved,
            ["unserved_probability"] = chanceOfUnserved,
            ["unserved_trip_cost"] = result.UnservedCost,
            ["expected_objective"] = objective.Mean,
            ["objective_confidence_interval"] = Json.Interval(0.95, objective.ConfidenceInterval()),
            ["cvar_level"] = cvarLevel,
            ["cvar"] = objective.TailMean(cvarLevel),
            ["cvar_total_travel_time"] = time.TailMean(cvarLevel),
            ["relative_gap"] = result.Scenarios.Max(scenario =>
                Math.Max(scenario.Outcome.RelativeGap, scenario.Unprotected.RelativeGap)
            ),
        };
        if (hasPlan)
        {
            Distribution unprotected = result.DistributionOf(scenario => scenario.Unprotected.Objective);
            fields["unprotected_expected_total_travel_time"] = result
                .DistributionOf(scenario => scenario.Unprotected.TotalTravelTime)
                .Mean;
            fields["unprotected_expected_objective"] = unprotected.Mean;
            fields["unprotected_cvar"] = unprotected.TailMean(cvarLevel);
            details.Add(
                $"Without the plan, expected {measure} is {Figure(unprotected.Mean)}; with it, {Figure(objective.Mean)}."
            );
        }

        fields["worst_scenarios"] = Json.List(worst, scenario => scenario.Scenario.Name);
        fields["scenarios"] = Json.List(result.Scenarios, scenario => new JsonObject
        {
            ["scenario"] = scenario.Scenario.Name,
            ["probability"] = scenario.Scenario.Probability,
            ["total_travel_time"] = scenario.Outcome.TotalTravelTime,
            ["unserved_demand"] = scenario.Outcome.UnservedDemand,
            ["objective"] = scenario.Outcome.Objective,
        });
        string subject =
            result.Scenarios.Length == 1
                ? $"In scenario {result.Worst.Scenario.Name}"
                : $"Over {Figure(result.Scenarios.Length)} scenarios";
        string headline =
            $"{subject}{(hasPlan ? " with the plan" : "")}, {(result.Scenarios.Length == 1 ? "" : "expected ")}total travel time is {Figure(time.Mean)}, against {Figure(before)} undamaged.";
        return new Report(result.Status, headline)
        {
            Details = details,
            Warnings = result.Warnings,
            Fields = fields,
            Map = Map(model.Network, options.Plan, result),
            Charts = result.Scenarios.Length > 1 ? Charts(result, worst, hasPlan, Capitalised(measure)) : [],
            Tables =
            [
                .. result.Scenarios.Length > 1 ? [Table("worst", worst, hasPlan)] : (ResultTable[])[],
                Table("scenario_results", result.Scenarios, hasPlan),
                LinkTables.Flows(model.Network, result.WorstEquilibrium, result.Undamaged),
            ],
        };
    }

    private static NetworkMap Map(Network network, IReadOnlyDictionary<int, double>? plan, EvaluationResult result)
    {
        IEnumerable<LinkMark> protection = plan?.Where(entry => entry.Value > 0)
            .OrderBy(entry => entry.Key)
            .Select(entry => MapParts.Protection(entry.Key, entry.Value))
            ?? [];
        string name =
            result.Scenarios.Length == 1
                ? $"After {result.Worst.Scenario.Name}"
                : $"After {result.Worst.Scenario.Name} (the worst)";
        return new NetworkMap(
            network,
            [
                MapState.Of("Before", result.Undamaged),
                .. result.WorstUnprotected is { } unprotected
                    ? [MapState.Of($"{name}, without the plan", unprotected, MapParts.Damage(network, unprotected))]
                    : (MapState[])[],
                MapState.Of(
                    plan is null ? name : $"{name}, with the plan",
                    result.WorstEquilibrium,
                    protection.Concat(MapParts.Damage(network, result.WorstEquilibrium))
                ),
            ]
        );
    }

    private static Chart[] Charts(EvaluationResult result, EvaluatedScenario[] worst, bool hasPlan, string measure)
    {
        double[] probabilities = [.. result.Scenarios.Select(scenario => scenario.Scenario.Probability)];
        Sample[] Samples(IReadOnlyList<EvaluatedScenario> scenarios, double[]? weights) =>
            [
                new(hasPlan ? "With the plan" : measure, [.. scenarios.Select(scenario => scenario.Outcome.Objective)])
                {
                    Weights = weights,
                },
                .. hasPlan
                    ?
                    [
                        new("Without it", [.. scenarios.Select(scenario => scenario.Unprotected.Objective)])
                        {
                            Weights = weights,
                        },
                    ]
                    : (Sample[])[],
            ];
        return
        [
            new Histogram(
                "distribution",
                "How the scenarios turn out",
                new Axis(measure),
                Samples(result.Scenarios, probabilities)
            ),
            new BarChart(
                "worst",
                "The worst scenarios",
                new Axis(measure),
                [.. worst.Select(scenario => scenario.Scenario.Name)],
                Samples(worst, null)
            ),
        ];
    }

    private static ResultTable Table(string name, IEnumerable<EvaluatedScenario> scenarios, bool hasPlan) =>
        new(
            name,
            [
                "scenario",
                "probability",
                "links_damaged",
                "total_travel_time",
                "unserved_demand",
                "objective",
                .. hasPlan
                    ? ["unprotected_total_travel_time", "unprotected_unserved_demand", "unprotected_objective"]
                    : (string[])[],
            ],
            scenarios.Select(scenario =>
                (Cell[])
                    [
                        scenario.Scenario.Name,
                        scenario.Scenario.Probability,
                        scenario.Scenario.Damage.Length,
                        .. Cells(scenario.Outcome),
                        .. hasPlan ? Cells(scenario.Unprotected) : [],
                    ]
            )
        );

    private static Cell[] Cells(ScenarioOutcome outcome) =>
        [outcome.TotalTravelTime, outcome.UnservedDemand, outcome.Objective];
}
