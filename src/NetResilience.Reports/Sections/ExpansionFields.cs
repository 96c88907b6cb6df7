using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NetResilience.Analyses.Expansion;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>expand</c> in <c>result.json</c>: the settings, the last limit, and a summary.</summary>
internal static class ExpansionFields
{
    public static JsonObject Serialize(Network network, ExpansionOptions options, ExpansionResult result) =>
        FieldsJson.Serialize(
            ExpansionSettingsFields.Of(options),
            LimitFields.Of(network, options, result.Limits[^1]),
            ExpansionSummaryFields.Of(network, options, result)
        );

    /// <summary>By link id, for the links that have any.</summary>
    public static Dictionary<string, double> LanesAdded(Network network, PlanOutcome plan) =>
        plan.WidenedLinks().ToDictionary(network.Id, link => (double)plan.Added[link]);

    /// <inheritdoc cref="LanesAdded"/>
    public static Dictionary<string, double> LanesLost(Network network, PlanOutcome plan) =>
        plan.DisruptedLinks().ToDictionary(network.Id, link => plan.Lost[link]);
}

internal sealed record ExpansionSettingsFields(string Method, string Flow, double? Budget)
{
    public static ExpansionSettingsFields Of(ExpansionOptions options) =>
        new(Names.Of(options.Method), Names.Of(options.Flow), options.Plan is null ? options.Budget : null);
}

/// <summary>The answer for one disruption limit.</summary>
internal record LimitFields
{
    public required double DisruptionLimit { get; init; }
    public required Dictionary<string, double> Expanded { get; init; }
    public required double Cost { get; init; }
    public required Dictionary<string, double> Disruption { get; init; }
    public required double TotalTravelTime { get; init; }
    public required double UnservedDemand { get; init; }
    public required double Objective { get; init; }
    public required double ImprovementPercent { get; init; }
    public required double UnexpandedTotalTravelTime { get; init; }
    public required double UnexpandedUnservedDemand { get; init; }
    public required double UnexpandedObjective { get; init; }
    public required Dictionary<string, double> UnexpandedDisruption { get; init; }
    public required double? UnexpandedUpperBound { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required GreedyPlanFields? Greedy { get; init; }

    public required BaselineFields Baselines { get; init; }
    public required int Iterations { get; init; }
    public required int PlansTried { get; init; }
    public required long Solves { get; init; }

    public static LimitFields Of(Network network, ExpansionOptions options, LimitOutcome limit) =>
        new()
        {
            DisruptionLimit = limit.Limit,
            Expanded = ExpansionFields.LanesAdded(network, limit.Plan),
            Cost = limit.Plan.Cost,
            Disruption = ExpansionFields.LanesLost(network, limit.Plan),
            TotalTravelTime = limit.Plan.Traffic.TotalTravelTime,
            UnservedDemand = limit.Plan.Traffic.UnservedDemand,
            Objective = limit.Plan.Traffic.Objective,
            ImprovementPercent = limit.Improvement(limit.Plan),
            UnexpandedTotalTravelTime = limit.Unexpanded.Traffic.TotalTravelTime,
            UnexpandedUnservedDemand = limit.Unexpanded.Traffic.UnservedDemand,
            UnexpandedObjective = limit.Unexpanded.Traffic.Objective,
            UnexpandedDisruption = ExpansionFields.LanesLost(network, limit.Unexpanded),
            UnexpandedUpperBound = limit.Unexpanded.UpperBound,
            Greedy = options.ComparesWithGreedy() ? GreedyPlanFields.Of(network, limit) : null,
            Baselines = BaselineFields.Of(limit.Baselines),
            Iterations = limit.Iterations.Length,
            PlansTried = limit.PlansTried,
            Solves = limit.Solves,
        };
}

/// <summary>An item of <c>limits</c>. The serializer writes these members before the inherited ones.</summary>
internal sealed record ListedLimitFields : LimitFields
{
    [SetsRequiredMembers]
    internal ListedLimitFields(LimitOutcome limit, LimitFields fields)
        : base(fields)
    {
        Status = Names.Of(limit.Status);
        LowerBound = limit.LowerBound;
        UpperBound = limit.Plan.UpperBound;
    }

    public string Status { get; }
    public double LowerBound { get; }
    public double? UpperBound { get; }
}

internal sealed record GreedyPlanFields
{
    public required double? UpperBound { get; init; }
    public required Dictionary<string, double> Expanded { get; init; }
    public required double Cost { get; init; }
    public required Dictionary<string, double> Disruption { get; init; }
    public required double TotalTravelTime { get; init; }
    public required double UnservedDemand { get; init; }
    public required double Objective { get; init; }
    public required double ImprovementPercent { get; init; }

    public static GreedyPlanFields Of(Network network, LimitOutcome limit) =>
        new()
        {
            UpperBound = limit.Greedy.UpperBound,
            Expanded = ExpansionFields.LanesAdded(network, limit.Greedy),
            Cost = limit.Greedy.Cost,
            Disruption = ExpansionFields.LanesLost(network, limit.Greedy),
            TotalTravelTime = limit.Greedy.Traffic.TotalTravelTime,
            UnservedDemand = limit.Greedy.Traffic.UnservedDemand,
            Objective = limit.Greedy.Traffic.Objective,
            ImprovementPercent = limit.Improvement(limit.Greedy),
        };
}

internal sealed record BaselineFields(double? Paper, double Vc, double CongestionIndex)
{
    public static BaselineFields Of(AdversaryBaselines baselines) =>
        new(baselines.Paper, baselines.VolumeOverCapacity, baselines.CongestionIndex);
}

internal sealed record ExpansionSummaryFields
{
    public required double BaseTotalTravelTime { get; init; }
    public required double ExpandedBaseTotalTravelTime { get; init; }
    public required double MeanImprovementPercent { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? MeanGreedyImprovementPercent { get; init; }

    public required ListedLimitFields[] Limits { get; init; }
    public required ExpansionScenarioFields[] Scenarios { get; init; }

    public static ExpansionSummaryFields Of(Network network, ExpansionOptions options, ExpansionResult result)
    {
        ListedLimitFields Listed(LimitOutcome limit) => new(limit, LimitFields.Of(network, options, limit));
        return new ExpansionSummaryFields
        {
            BaseTotalTravelTime = result.Undamaged.Unexpanded.TotalTravelTime,
            ExpandedBaseTotalTravelTime = result.Undamaged.Expanded.TotalTravelTime,
            MeanImprovementPercent = result.MeanImprovement(),
            MeanGreedyImprovementPercent = options.ComparesWithGreedy() ? result.MeanGreedyImprovement() : null,
            Limits = [.. result.Limits.Select(Listed)],
            Scenarios = [.. result.Scenarios.Select(ExpansionScenarioFields.Of)],
        };
    }
}

internal sealed record ExpansionScenarioFields(
    string Scenario,
    double TotalTravelTime,
    double UnservedDemand,
    double Objective,
    double UnexpandedTotalTravelTime,
    double UnexpandedUnservedDemand,
    double UnexpandedObjective
)
{
    public static ExpansionScenarioFields Of(PlanComparison scenario) =>
        new(
            scenario.Name,
            scenario.Expanded.TotalTravelTime,
            scenario.Expanded.UnservedDemand,
            scenario.Expanded.Objective,
            scenario.Unexpanded.TotalTravelTime,
            scenario.Unexpanded.UnservedDemand,
            scenario.Unexpanded.Objective
        );
}
