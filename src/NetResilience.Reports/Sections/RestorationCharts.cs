using NetResilience.Analyses.Restoration;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

/// <summary>The charts of <see cref="RestorationReport"/>.</summary>
internal sealed class RestorationCharts(RestorationResult result, RepairWording words)
{
    private const int MostPointsPerBudget = 400;
    private const int MostZones = 15;

    private static readonly Axis Unserved = new("Unserved trips");

    public IEnumerable<Chart> All(UnservedZone[] zones)
    {
        if (!result.Fronts.IsEmpty)
            yield return Criteria();
        if (result.Fronts.Any(front => front.Points.Length > 1))
        {
            yield return Surplus();
            yield return MeanRatio();
            yield return MinRatio();
        }

        UnservedZone[] worstZones = WorstZones(zones);
        if (worstZones.Length > 0)
            yield return Zones(worstZones);
        if (result.Order is { Repairs.IsEmpty: false } order)
            yield return Recovery(order);
    }

    private static UnservedZone[] WorstZones(UnservedZone[] zones)
    {
        IEnumerable<UnservedZone> worst =
            from zone in zones
            let trips = Math.Max(zone.UnrepairedUnservedFrom, zone.UnservedFrom)
            where trips >= RestorationMap.LeastTripsDrawn
            orderby trips descending
            select zone;
        return [.. worst.Take(MostZones)];
    }

    private static BarChart Zones(UnservedZone[] worst) =>
        new(
            "zones",
            "Where the unserved trips would have started",
            Unserved,
            [.. worst.Select(zone => zone.Label)],
            [
                new Sample("No repair", [.. worst.Select(zone => zone.UnrepairedUnservedFrom)]),
                new Sample("With the plan", [.. worst.Select(zone => zone.UnservedFrom)]),
            ]
        );

    private XyChart Criteria()
    {
        bool allHaveMaps = FrontPlans().All(plan => RestorationMap.StateIndex(result, plan) is not null);
        string caveat = allHaveMaps ? "" : "; this report holds the maps of only some";
        return new XyChart(
            "criteria",
            "Unserved trips against travel time",
            Unserved,
            new Axis("Total travel time"),
            [.. Fronts(outcome => outcome.TotalTravelTime), .. PlansOffFronts()]
        )
        {
            Caption =
                $"Select a point of a front to see its plan on the map{caveat}. "
                + "Hollow points are other plans that a budget is the first to afford, or an even sample of them. "
                + "Travel time falls to the right because fewer people travel.",
        };
    }

    private XyChart Surplus() =>
        new(
            "surplus",
            "Loss of consumer surplus along the fronts",
            Unserved,
            new Axis("Loss of consumer surplus"),
            Fronts(outcome => outcome.SurplusLoss)
        )
        {
            Caption = "The lowest point of each front is the one recommended.",
        };

    private XyChart MeanRatio() =>
        new(
            "mean_ratio",
            "Mean travel-time ratio along the fronts",
            Unserved,
            new Axis("Mean free-flow time / travel time"),
            Fronts(outcome => outcome.MeanTimeRatio)
        );

    private XyChart MinRatio() =>
        new(
            "min_ratio",
            "The slowest link along the fronts",
            Unserved,
            new Axis("Least free-flow time / travel time"),
            Fronts(outcome => outcome.MinTimeRatio)
        );

    private XyChart Recovery(RepairOrder order)
    {
        ChartPoint Step(RecoveryStep step, int index)
        {
            string finished = words.Sequence(order.Repairs.Where(scheduled => scheduled.End == step.Time));
            string label = index == 0 ? "No repair" : $"Repaired: {finished}";
            return new ChartPoint(step.Time, step.Outcome.SurplusLoss) { Label = label };
        }

        return new XyChart(
            "recovery",
            "Recovery",
            new Axis("Time, in the unit of the durations"),
            new Axis("Loss of consumer surplus"),
            [new Series("Loss", [.. order.Curve.Select(Step)], SeriesStyle.Steps)]
        )
        {
            Caption = "The order makes the area between the curve and its final level as small as it can.",
        };
    }

    private IEnumerable<RepairPlan> FrontPlans() =>
        result.Fronts.SelectMany(front => front.Points).Select(point => point.Plan);

    // The largest budget is drawn first, so that the points which a smaller one shares with it stay in sight.
    private Series[] Fronts(Func<PlanOutcome, double> value)
    {
        ChartPoint OnFront(FrontPoint point) =>
            Point(point.Plan, value(point.Plan.Outcome), note: point.IsSupported ? "" : "; unsupported");
        Series Front(BudgetFront front) =>
            new($"Front at {Figure(front.Budget)}", [.. front.Points.Select(OnFront)], SeriesStyle.Points);
        return [.. result.Fronts.Reverse().Select(Front)];
    }

    private IEnumerable<Series> PlansOffFronts()
    {
        HashSet<string> onFronts = [.. FrontPlans().Select(words.Code)];
        return from plan in result.Plans
            where !onFronts.Contains(words.Code(plan))
            group plan by LeastBudgetFor(plan) into plans
            orderby plans.Key descending
            select new Series($"Others within {Figure(plans.Key)}", EvenSample([.. plans]), SeriesStyle.HollowPoints);
    }

    // The largest budget, for a plan that none affords.
    private double LeastBudgetFor(RepairPlan plan) =>
        result.Fronts.FirstOrDefault(front => plan.Cost <= front.Budget, result.Fronts[^1]).Budget;

    private ChartPoint[] EvenSample(RepairPlan[] plans)
    {
        int stride = (plans.Length - 1) / MostPointsPerBudget + 1;
        IEnumerable<RepairPlan> sample = plans.Where((_, index) => index % stride == 0);
        return [.. sample.Select(plan => Point(plan, plan.Outcome.TotalTravelTime, note: ""))];
    }

    private ChartPoint Point(RepairPlan plan, double y, string note)
    {
        string name = plan.Repairs.IsEmpty ? "No repair" : $"Cost {Figure(plan.Cost)}: {words.Phrase(plan)}";
        return new ChartPoint(plan.Outcome.UnservedDemand, y)
        {
            Label = name + note,
            MapState = RestorationMap.StateIndex(result, plan),
        };
    }
}
