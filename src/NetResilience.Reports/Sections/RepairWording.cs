using System.Text.Json.Nodes;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

/// <summary>Plans as text, fields and table cells.</summary>
/// <param name="unrepaired">What the reductions are measured from.</param>
internal sealed class RepairWording(TrafficModel model, PlanOutcome unrepaired)
{
    private const int MostNamed = 8;

    public static string[] Figures =>
    [
        "cost", "unserved_demand", "total_travel_time", "cut_off_demand", "mean_travel_time_ratio", "min_travel_time_ratio",
        "unserved_demand_reduction_percent", "total_travel_time_reduction_percent", "consumer_surplus_loss",
    ];

    public static string Count(long count, string noun) => $"{Figure(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Flag(bool value) => value ? "true" : "false";

    /// <summary>Zhao and Zhang's (28). Null if no more than a tie's worth of trips were unserved to begin with.</summary>
    public double? TripReduction(PlanOutcome outcome) =>
        unrepaired.UnservedDemand > 1e-6 * model.Demand.TotalVolume ? 100 * (1 - outcome.UnservedDemand / unrepaired.UnservedDemand) : null;

    public double? TimeReduction(PlanOutcome outcome) => unrepaired.TotalTravelTime > 0 ? 100 * (1 - outcome.TotalTravelTime / unrepaired.TotalTravelTime) : null;

    /// <summary>Such as <c>1=full 4=patch</c>; empty for doing nothing.</summary>
    public string Code(RepairPlan plan) => string.Join(' ', plan.Repairs.Select(repair => $"{Id(repair)}={repair.Name}"));

    public string Phrase(RepairPlan plan) => plan.Repairs.Length switch
    {
        0 => "no repair",
        1 => $"link {Named(plan.Repairs[0])}",
        <= MostNamed => $"links {string.Join(", ", plan.Repairs.Select(Named))}",
        _ => $"links {string.Join(", ", plan.Repairs.Take(MostNamed - 2).Select(Named))} and {plan.Repairs.Length - MostNamed + 2} more",
    };

    public string Id(RepairOption repair) => model.Network.Links[repair.Link].Id;

    /// <summary>In the order of <see cref="Figures"/>.</summary>
    public Cell[] Cells(RepairPlan plan) => [.. Values(plan).Select(value => (Cell)value)];

    public JsonObject Fields(RepairPlan plan) => new(
    [
        KeyValuePair.Create("plan", (JsonNode?)new JsonObject(plan.Repairs.Select(repair => KeyValuePair.Create(Id(repair), (JsonNode?)repair.Name)))),
        .. Figures.Zip(Values(plan), (name, value) => KeyValuePair.Create(name, (JsonNode?)value)),
    ]);

    private string Named(RepairOption repair) => $"{Id(repair)} (option {repair.Name})";

    private double?[] Values(RepairPlan plan) => plan.Outcome is var outcome
        ? [plan.Cost, outcome.UnservedDemand, outcome.TotalTravelTime, outcome.CutOffDemand, outcome.MeanTimeRatio, outcome.MinTimeRatio, TripReduction(outcome), TimeReduction(outcome), outcome.SurplusLoss]
        : [];
}
