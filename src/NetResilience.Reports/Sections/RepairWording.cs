using System.Text.Json.Nodes;
using NetResilience.Analyses.Restoration;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>Plans as text, fields and table cells.</summary>
/// <param name="unrepaired">What the reductions are measured from.</param>
internal sealed class RepairWording(TrafficModel model, PlanOutcome unrepaired)
{
    private const int MostLinksNamed = 12,
        MostOptionsNamed = 4;

    public static string[] Figures =>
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

    /// <summary>Zhao and Zhang's (28). Null if no more than a tie's worth of trips were unserved to begin with.</summary>
    public double? TripReduction(PlanOutcome outcome) =>
        unrepaired.UnservedDemand > 1e-6 * model.Demand.TotalVolume
            ? Phrases.PercentBelow(unrepaired.UnservedDemand, outcome.UnservedDemand)
            : null;

    public double? TimeReduction(PlanOutcome outcome) =>
        Phrases.PercentBelow(unrepaired.TotalTravelTime, outcome.TotalTravelTime);

    /// <summary>Such as <c>1=full 4=patch</c>; empty for doing nothing.</summary>
    public string Code(RepairPlan plan) =>
        string.Join(' ', plan.Repairs.Select(repair => $"{Id(repair)}={repair.Name}"));

    /// <summary>Such as <c>links 1, 2 (option full) and 4 (option patch)</c>.</summary>
    public string Phrase(RepairPlan plan)
    {
        IGrouping<string, string>[] byOption = [.. plan.Repairs.GroupBy(repair => repair.Name, Id)];
        List<string> parts =
        [
            .. byOption
                .Take(MostOptionsNamed)
                .Select(ids => $"{Wording.Some([.. ids], MostLinksNamed)} (option {ids.Key})"),
        ];
        if (byOption.Length > MostOptionsNamed)
            parts.Add($"{byOption.Skip(MostOptionsNamed).Sum(ids => ids.Count())} more");
        string listed = parts is [.. { Count: > 0 } first, string last]
            ? $"{string.Join(", ", first)} and {last}"
            : string.Concat(parts);
        return plan.Repairs.Length switch
        {
            0 => "no repair",
            1 => $"link {listed}",
            _ => $"links {listed}",
        };
    }

    public string Id(RepairOption repair) => model.Network.Links[repair.Link].Id;

    /// <summary>In the order of <see cref="Figures"/>.</summary>
    public Cell[] Cells(RepairPlan plan) => [.. Values(plan).Select(value => (Cell)value)];

    public JsonObject Fields(RepairPlan plan)
    {
        JsonObject fields = Json.Object(Figures.Zip(Values(plan)), figure => figure.First, figure => figure.Second);
        fields.Insert(0, "plan", Json.Object(plan.Repairs, Id, repair => repair.Name));
        return fields;
    }

    private double?[] Values(RepairPlan plan) =>
        plan.Outcome is var outcome
            ?
            [
                plan.Cost,
                outcome.UnservedDemand,
                outcome.TotalTravelTime,
                outcome.CutOffDemand,
                outcome.MeanTimeRatio,
                outcome.MinTimeRatio,
                TripReduction(outcome),
                TimeReduction(outcome),
                outcome.SurplusLoss,
            ]
            : [];
}
