using System.Globalization;
using System.Text.Json.Serialization;
using NetResilience.Analyses.Evaluation;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>evaluate</c> in <c>result.json</c>. Only a run with a plan has unprotected ones.</summary>
internal sealed record EvaluationFields
{
    private static readonly double[] QuantileLevels = [0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99];

    public required double ExpectedTotalTravelTime { get; init; }
    public required IntervalFields? ConfidenceInterval { get; init; }
    public required double BaseTotalTravelTime { get; init; }
    public required Dictionary<string, double> Quantiles { get; init; }
    public required double ExpectedUnservedDemand { get; init; }
    public required double UnservedProbability { get; init; }
    public required double UnservedTripCost { get; init; }
    public required double ExpectedObjective { get; init; }
    public required double BaseObjective { get; init; }
    public required IntervalFields? ObjectiveConfidenceInterval { get; init; }
    public required double CvarLevel { get; init; }
    public required double Cvar { get; init; }
    public required double CvarTotalTravelTime { get; init; }
    public required double RelativeGap { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? UnprotectedExpectedTotalTravelTime { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? UnprotectedExpectedObjective { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? UnprotectedCvar { get; init; }

    public required string[] WorstScenarios { get; init; }
    public required EvaluatedScenarioFields[] Scenarios { get; init; }

    public static EvaluationFields Of(
        EvaluationResult result,
        EvaluatedScenario[] worst,
        bool hasPlan,
        double cvarLevel
    )
    {
        Distribution? Unprotected(Func<ScenarioOutcome, double> value) =>
            hasPlan ? result.DistributionOf(scenario => value(scenario.Unprotected)) : null;
        Distribution time = result.DistributionOf(scenario => scenario.Outcome.TotalTravelTime);
        Distribution objective = result.DistributionOf(scenario => scenario.Outcome.Objective);
        Distribution? unprotectedObjective = Unprotected(outcome => outcome.Objective);
        return new EvaluationFields
        {
            ExpectedTotalTravelTime = time.Mean,
            ConfidenceInterval = IntervalFields.Of(0.95, time.ConfidenceInterval()),
            BaseTotalTravelTime = result.Undamaged.Summary.TotalTravelTime,
            Quantiles = QuantileLevels.ToDictionary(
                level => level.ToString(CultureInfo.InvariantCulture),
                time.Quantile
            ),
            ExpectedUnservedDemand = result.DistributionOf(scenario => scenario.Outcome.UnservedDemand).Mean,
            UnservedProbability = result.DistributionOf(scenario => scenario.Outcome.UnservedDemand > 0 ? 1 : 0).Mean,
            UnservedTripCost = result.UnservedCost,
            ExpectedObjective = objective.Mean,
            BaseObjective =
                result.Undamaged.Summary.TotalTravelTime
                + result.UnservedCost * result.Undamaged.Summary.UnservedDemand,
            ObjectiveConfidenceInterval = IntervalFields.Of(0.95, objective.ConfidenceInterval()),
            CvarLevel = cvarLevel,
            Cvar = objective.TailMean(cvarLevel),
            CvarTotalTravelTime = time.TailMean(cvarLevel),
            RelativeGap = result.Scenarios.Max(GreaterGap),
            UnprotectedExpectedTotalTravelTime = Unprotected(outcome => outcome.TotalTravelTime)?.Mean,
            UnprotectedExpectedObjective = unprotectedObjective?.Mean,
            UnprotectedCvar = unprotectedObjective?.TailMean(cvarLevel),
            WorstScenarios = [.. worst.Select(scenario => scenario.Scenario.Name)],
            Scenarios = [.. result.Scenarios.Select(EvaluatedScenarioFields.Of)],
        };
    }

    private static double GreaterGap(EvaluatedScenario scenario) =>
        Math.Max(scenario.Outcome.RelativeGap, scenario.Unprotected.RelativeGap);
}

internal sealed record EvaluatedScenarioFields(
    string Scenario,
    double Probability,
    double TotalTravelTime,
    double UnservedDemand,
    double Objective
)
{
    public static EvaluatedScenarioFields Of(EvaluatedScenario evaluated) =>
        new(
            evaluated.Scenario.Name,
            evaluated.Scenario.Probability,
            evaluated.Outcome.TotalTravelTime,
            evaluated.Outcome.UnservedDemand,
            evaluated.Outcome.Objective
        );
}
