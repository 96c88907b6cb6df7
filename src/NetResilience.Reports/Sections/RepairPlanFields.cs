using System.Text.Json.Serialization;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>A repair plan, as <c>result.json</c> and the tables give it.</summary>
internal sealed record RepairPlanFields
{
    /// <summary>The figures that <see cref="Cells"/> gives.</summary>
    public static string[] Columns =>
        [
            "cost",
            "unserved_demand",
            "total_travel_time",
            "cut_off_demand",
            "mean_travel_time_ratio",
            "min_travel_time_ratio",
            "unserved_demand_reduction_percent",
            "total_travel_time_reduction_percent",
            "consumer_surplus_loss",
        ];

    /// <summary>The option for each repaired link, by its id.</summary>
    public required Dictionary<string, string> Plan { get; init; }
    public required double Cost { get; init; }
    public required double UnservedDemand { get; init; }
    public required double TotalTravelTime { get; init; }
    public required double CutOffDemand { get; init; }
    public required double MeanTravelTimeRatio { get; init; }
    public required double MinTravelTimeRatio { get; init; }
    public required double? UnservedDemandReductionPercent { get; init; }
    public required double? TotalTravelTimeReductionPercent { get; init; }
    public required double ConsumerSurplusLoss { get; init; }

    /// <summary>Only for a point of a front, as is <see cref="Recommended"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Supported { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Recommended { get; init; }

    public static RepairPlanFields Of(RepairPlan plan, RepairBaseline baseline) =>
        new()
        {
            Plan = plan.Repairs.ToDictionary(repair => baseline.Model.Network.Id(repair.Link), repair => repair.Name),
            Cost = plan.Cost,
            UnservedDemand = plan.Outcome.UnservedDemand,
            TotalTravelTime = plan.Outcome.TotalTravelTime,
            CutOffDemand = plan.Outcome.CutOffDemand,
            MeanTravelTimeRatio = plan.Outcome.MeanTimeRatio,
            MinTravelTimeRatio = plan.Outcome.MinTimeRatio,
            UnservedDemandReductionPercent = baseline.UnservedReduction(plan.Outcome),
            TotalTravelTimeReductionPercent = baseline.TimeReduction(plan.Outcome),
            ConsumerSurplusLoss = plan.Outcome.SurplusLoss,
        };

    public Cell[] Cells() =>
        [
            Cost,
            UnservedDemand,
            TotalTravelTime,
            CutOffDemand,
            MeanTravelTimeRatio,
            MinTravelTimeRatio,
            UnservedDemandReductionPercent,
            TotalTravelTimeReductionPercent,
            ConsumerSurplusLoss,
        ];
}

/// <summary>The damaged network with no repair, from which a plan's reductions are measured, in per cent.</summary>
internal sealed record RepairBaseline(TrafficModel Model, PlanOutcome Unrepaired)
{
    /// <summary>Equation 28 of Zhao and Zhang (2020). Null if next to no trips were unserved to begin with.</summary>
    public double? UnservedReduction(PlanOutcome outcome) =>
        Unrepaired.UnservedDemand > 1e-6 * Model.Demand.TotalVolume
            ? Phrases.PercentBelow(Unrepaired.UnservedDemand, outcome.UnservedDemand)
            : null;

    public double? TimeReduction(PlanOutcome outcome) =>
        Phrases.PercentBelow(Unrepaired.TotalTravelTime, outcome.TotalTravelTime);
}
