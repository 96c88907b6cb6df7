using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class RestorationReport
{
    private const int ZonesNamed = 3;

    public static Report Of(TrafficModel model, RestorationOptions options, RestorationResult result)
    {
        var words = new RepairWording(model, result.DoNothing.Outcome);
        ZonedEquilibrium Solved(RepairPlan plan) =>
            result.Equilibria.First(solved => solved.Plan.IsSameAs(plan)).Equilibrium;
        UnservedZone[] zones = UnservedZone.All(model, Solved(result.DoNothing), Solved(result.Chosen));
        var exhibits = new RestorationExhibits(model.Network, result, words);
        (RepairPlan chosen, PlanOutcome before) = (result.Chosen, result.DoNothing.Outcome);
        string subject = options.Plan is null
            ? $"Recommended at a budget of {Figure(result.Fronts[^1].Budget)}"
            : "The given plan";
        string headline = chosen.Repairs.IsEmpty
            ? $"{subject}: no repair, which leaves {Trips(before.UnservedDemand)} trips unserved and a total travel time of {Figure(before.TotalTravelTime)}."
            : $"{subject}: repair {words.Phrase(chosen)}, for {Figure(chosen.Cost)}. Unserved trips go from {Trips(before.UnservedDemand)} to {Trips(chosen.Outcome.UnservedDemand)}, "
                + $"and total travel time from {Figure(before.TotalTravelTime)} to {Figure(chosen.Outcome.TotalTravelTime)}.";
        return new Report(result.Status, headline)
        {
            Details = [.. SearchDetails(options, result, words), .. PlanDetails(model, options, result, words, zones)],
            Warnings = result.Warnings,
            LowerBound = result.Bounds?.Lower,
            UpperBound = result.Bounds?.Upper,
            Fields = Fields(model, options, result, words, zones),
            Map = exhibits.Map(),
            Charts = [.. exhibits.Charts(zones)],
            Tables =
            [
                .. exhibits.Tables(zones),
                LinkTables.Flows(model.Network, Solved(chosen).Links, result.Undamaged.Links),
            ],
        };
    }

    private static string Trips(double trips) => Figure(Math.Round(trips, 2));

    private static IEnumerable<string> SearchDetails(
        RestorationOptions options,
        RestorationResult result,
        RepairWording words
    )
    {
        if (result.Method is not { } method)
            yield break;
        string choice =
            options.Method is not null ? ""
            : method == RestorationMethod.Exact ? ", chosen because the plans are few enough"
            : ", chosen because the plans are too many for exact";
        string claim =
            result.IsWholeFront ? "each front is proven whole"
            : method == RestorationMethod.WeightedSum ? "it seeks only supported points, and proves nothing"
            : "the fronts are not proven";
        yield return $"Method {Names.Of(method)}{choice}: {claim}. {Count(result.PlansSolved, "plan")} solved in full.";
        double cheapest = options
            .Repairs.Where(repair => options.Damage.Any(damage => damage.Link == repair.Link))
            .Select(repair => repair.Cost)
            .DefaultIfEmpty(0)
            .Min();
        foreach (BudgetFront front in result.Fronts)
        {
            yield return front.Budget < cheapest
                ? $"Budget {Figure(front.Budget)} pays for no repair; the cheapest costs {Figure(cheapest)}."
                : $"Budget {Figure(front.Budget)}: {Count(front.Points.Length, "point")} on the front, {front.Points.Count(point => point.IsSupported)} supported. "
                    + $"Of those, the loss of consumer surplus is least, {Figure(front.Recommended.Outcome.SurplusLoss)}, with {words.Phrase(front.Recommended)}."
                    + (
                        front.LeastLoss is { } other
                            ? $" Among the other plans solved, it is {Figure(other.Outcome.SurplusLoss)} with {words.Phrase(other)}."
                            : ""
                    );
        }

        const string Caution =
            "Least travel time often means repairing nothing, since fewer people travel; consumer surplus counts the lost trips too.";
        if (result.Fronts[^1].Points is [_, .., { Plan: var quickest }])
            yield return $"On the last front, travel time is least with {words.Phrase(quickest)}, where {Trips(quickest.Outcome.UnservedDemand)} trips are not made. {Caution}";
        else if (options.Elasticity != 0)
            yield return Caution;
    }

    private static IEnumerable<string> PlanDetails(
        TrafficModel model,
        RestorationOptions options,
        RestorationResult result,
        RepairWording words,
        UnservedZone[] zones
    )
    {
        string Worst(Func<UnservedZone, double> trips) =>
            string.Join(
                ", ",
                zones
                    .Where(zone => trips(zone) > 1e-6 * model.Demand.TotalVolume)
                    .OrderByDescending(trips)
                    .Take(ZonesNamed)
                    .Select(zone => $"{zone.Label} ({Trips(trips(zone))})")
            );

        // A full repair leaves a loss of either sign that is only the equilibria's inaccuracy.
        double loss =
            Math.Abs(result.Chosen.Outcome.SurplusLoss) > 1e-6 * result.Chosen.Outcome.TotalTravelTime
                ? result.Chosen.Outcome.SurplusLoss
                : 0;
        yield return $"The loss of consumer surplus is {Figure(result.DoNothing.Outcome.SurplusLoss)} with no repair"
            + (
                result.Chosen.Repairs.IsEmpty
                    ? "."
                    : $", and {Figure(loss)} with the plan{(loss < 0 ? ", which is a gain on the undamaged network" : "")}."
            );
        if (Worst(zone => zone.UnrepairedFrom) is { Length: > 0 } before)
            yield return $"With no repair, most unserved trips start in zone {before}{(!result.Chosen.Repairs.IsEmpty && Worst(zone => zone.From) is { Length: > 0 } after ? $"; with the plan, in {after}" : "")}.";
        if (result.Chosen.Outcome.CutOffDemand > 0)
            yield return $"{Trips(result.Chosen.Outcome.CutOffDemand)} of the trips that stay unserved have no route at all.";
        if (
            options.Damage.Count(damage => options.Repairs.All(repair => repair.Link != damage.Link))
            is > 0
                and int beyondRepair
        )
        {
            yield return $"The repairs have no option for {Count(beyondRepair, "damaged link")}.";
        }

        if (result.Order is { Repairs.IsEmpty: false } order)
        {
            yield return $"With {Count(order.Crews, "crew")}, the best order{(order.Status == ResultStatus.Optimal ? "" : " found, which is not proven,")} is {string.Join(", ", order.Repairs.Select(slot => words.Id(slot.Repair)))}. "
                + $"It ends at time {Figure(order.Curve[^1].Time)}, with an accumulated loss of {Figure(order.AccumulatedLoss)}.";
        }
    }

    private static JsonObject Fields(
        TrafficModel model,
        RestorationOptions options,
        RestorationResult result,
        RepairWording words,
        UnservedZone[] zones
    )
    {
        JsonObject FrontFields(BudgetFront front) =>
            new()
            {
                ["budget"] = front.Budget,
                ["front"] = Json.List(front.Points, point =>
                {
                    JsonObject plan = words.Fields(point.Plan);
                    (plan["supported"], plan["recommended"]) = (
                        point.IsSupported,
                        point.Plan.IsSameAs(front.Recommended)
                    );
                    return plan;
                }),
                ["recommended"] = words.Fields(front.Recommended),
                ["least_loss_off_front"] = front.LeastLoss is { } other ? words.Fields(other) : null,
            };
        var fields = new JsonObject
        {
            ["elasticity"] = options.Elasticity + 0.0,
            ["total_demand"] = model.Demand.TotalVolume,
            ["base_total_travel_time"] = result.Undamaged.Links.Summary.TotalTravelTime,
            ["relative_gap"] = result.Plans.Append(result.Chosen).Max(plan => plan.Outcome.RelativeGap),
            ["unrepaired"] = words.Fields(result.DoNothing),
        };
        if (result.Method is { } method)
        {
            (fields["method"], fields["whole_front"], fields["plans_solved"]) = (
                Names.Of(method),
                result.IsWholeFront,
                result.PlansSolved
            );
            foreach ((string name, JsonNode? value) in FrontFields(result.Fronts[^1]))
                fields[name] = value?.DeepClone();
            fields["budgets"] = Json.List(result.Fronts, FrontFields);
        }

        if (options.Plan is not null)
            fields["given"] = words.Fields(result.Chosen);
        fields["zones"] = Json.List(zones, zone => new JsonObject([
            KeyValuePair.Create("zone_id", (JsonNode?)zone.Id),
            .. UnservedZone.Figures.Zip(zone.Values, (name, value) => KeyValuePair.Create(name, (JsonNode?)value)),
        ]));
        if (result.Order is not { } order)
            return fields;
        fields["order"] = new JsonObject
        {
            ["status"] = Names.Of(order.Status),
            ["crews"] = order.Crews,
            ["end"] = order.Curve[^1].Time,
            ["accumulated_loss"] = order.AccumulatedLoss,
            ["excess_loss"] = order.ExcessLoss,
            ["repairs"] = Json.List(order.Repairs, slot => new JsonObject
            {
                ["link_id"] = words.Id(slot.Repair),
                ["option"] = slot.Repair.Name,
                ["crew"] = slot.Crew,
                ["start"] = slot.Start,
                ["end"] = slot.End,
            }),
            ["recovery"] = Json.List(order.Curve, step => new JsonObject
            {
                ["time"] = step.Time,
                ["consumer_surplus_loss"] = step.Outcome.SurplusLoss,
                ["unserved_demand"] = step.Outcome.UnservedDemand,
                ["total_travel_time"] = step.Outcome.TotalTravelTime,
            }),
        };
        return fields;
    }
}
