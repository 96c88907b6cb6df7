using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>The fields of <c>restore</c> in <c>result.json</c>. A run that sought no front has no search.</summary>
internal static class RestorationFields
{
    public static JsonObject Serialize(
        RestorationOptions options,
        RestorationResult result,
        RepairBaseline baseline,
        UnservedZone[] zones
    ) =>
        FieldsJson.Serialize(
            RestorationBaseFields.Of(options, result, baseline),
            result.Method is { } method ? RestorationSearchFields.Of(method, result, baseline) : null,
            RestorationChoiceFields.Of(options, result, baseline, zones)
        );
}

internal sealed record RestorationBaseFields
{
    public required double Elasticity { get; init; }
    public required double TotalDemand { get; init; }
    public required double BaseTotalTravelTime { get; init; }
    public required double RelativeGap { get; init; }
    public required RepairPlanFields Unrepaired { get; init; }

    public static RestorationBaseFields Of(
        RestorationOptions options,
        RestorationResult result,
        RepairBaseline baseline
    ) =>
        new()
        {
            // Adding zero turns -0 into 0.
            Elasticity = options.Elasticity + 0.0,
            TotalDemand = baseline.Model.Demand.TotalVolume,
            BaseTotalTravelTime = result.Undamaged.Links.Summary.TotalTravelTime,
            RelativeGap = result.Plans.Append(result.Chosen).Max(plan => plan.Outcome.RelativeGap),
            Unrepaired = RepairPlanFields.Of(result.DoNothing, baseline),
        };
}

/// <summary>The search for the Pareto fronts. The members of the largest budget's front are repeated here.</summary>
internal sealed record RestorationSearchFields
{
    public required string Method { get; init; }
    public required bool WholeFront { get; init; }
    public required long PlansSolved { get; init; }
    public required double Budget { get; init; }
    public required RepairPlanFields[] Front { get; init; }
    public required RepairPlanFields Recommended { get; init; }
    public required RepairPlanFields? LeastLossOffFront { get; init; }
    public required BudgetFields[] Budgets { get; init; }

    public static RestorationSearchFields Of(
        RestorationMethod method,
        RestorationResult result,
        RepairBaseline baseline
    )
    {
        BudgetFields[] budgets = [.. result.Fronts.Select(front => BudgetFields.Of(front, baseline))];
        BudgetFields largest = budgets[^1];
        return new RestorationSearchFields
        {
            Method = Names.Of(method),
            WholeFront = result.IsWholeFront,
            PlansSolved = result.PlansSolved,
            Budget = largest.Budget,
            Front = largest.Front,
            Recommended = largest.Recommended,
            LeastLossOffFront = largest.LeastLossOffFront,
            Budgets = budgets,
        };
    }
}

internal sealed record BudgetFields(
    double Budget,
    RepairPlanFields[] Front,
    RepairPlanFields Recommended,
    RepairPlanFields? LeastLossOffFront
)
{
    public static BudgetFields Of(BudgetFront front, RepairBaseline baseline)
    {
        RepairPlanFields Point(FrontPoint point) =>
            RepairPlanFields.Of(point.Plan, baseline) with
            {
                Supported = point.IsSupported,
                Recommended = point.Plan.IsSameAs(front.Recommended),
            };
        return new BudgetFields(
            front.Budget,
            [.. front.Points.Select(Point)],
            RepairPlanFields.Of(front.Recommended, baseline),
            front.LeastLoss is null ? null : RepairPlanFields.Of(front.LeastLoss, baseline)
        );
    }
}

/// <summary>What follows from the chosen plan.</summary>
internal sealed record RestorationChoiceFields
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required RepairPlanFields? Given { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required RepairPlanFields? LeastLoss { get; init; }

    public required UnservedZone[] Zones { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required RepairOrderFields? Order { get; init; }

    public static RestorationChoiceFields Of(
        RestorationOptions options,
        RestorationResult result,
        RepairBaseline baseline,
        UnservedZone[] zones
    ) =>
        new()
        {
            Given = options.Plan is null ? null : RepairPlanFields.Of(result.Chosen, baseline),
            LeastLoss = options is { Plan: null, ChoosesLeastLoss: true }
                ? RepairPlanFields.Of(result.Chosen, baseline)
                : null,
            Zones = zones,
            Order = result.Order is null ? null : RepairOrderFields.Of(baseline.Model.Network, result.Order),
        };
}

internal sealed record RepairOrderFields(
    string Status,
    int Crews,
    double End,
    double AccumulatedLoss,
    double ExcessLoss,
    ScheduledRepairFields[] Repairs,
    RecoveryStepFields[] Recovery
)
{
    public static RepairOrderFields Of(Network network, RepairOrder order) =>
        new(
            Names.Of(order.Status),
            order.Crews,
            order.Curve[^1].Time,
            order.AccumulatedLoss,
            order.ExcessLoss,
            [.. order.Repairs.Select(scheduled => ScheduledRepairFields.Of(network, scheduled))],
            [.. order.Curve.Select(RecoveryStepFields.Of)]
        );
}

/// <summary>Also a row of <c>order.csv</c>.</summary>
internal sealed record ScheduledRepairFields(string LinkId, string Option, int Crew, double Start, double End)
{
    public static string[] Columns => ["link_id", "option", "crew", "start", "end"];

    public static ScheduledRepairFields Of(Network network, ScheduledRepair scheduled) =>
        new(network.Id(scheduled.Repair.Link), scheduled.Repair.Name, scheduled.Crew, scheduled.Start, scheduled.End);

    public Cell[] Cells() => [LinkId, Option, Crew, Start, End];
}

/// <summary>Also a row of <c>recovery.csv</c>.</summary>
internal sealed record RecoveryStepFields(
    double Time,
    double ConsumerSurplusLoss,
    double UnservedDemand,
    double TotalTravelTime
)
{
    public static string[] Columns => ["time", "consumer_surplus_loss", "unserved_demand", "total_travel_time"];

    public static RecoveryStepFields Of(RecoveryStep step) =>
        new(step.Time, step.Outcome.SurplusLoss, step.Outcome.UnservedDemand, step.Outcome.TotalTravelTime);

    public Cell[] Cells() => [Time, ConsumerSurplusLoss, UnservedDemand, TotalTravelTime];
}
