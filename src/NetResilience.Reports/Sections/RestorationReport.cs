using NetResilience.Analyses;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;
using static NetResilience.Reports.Sections.RepairWording;

namespace NetResilience.Reports.Sections;

public static class RestorationReport
{
    private const int ZonesNamed = 3;

    private const string Caution =
        "Least travel time often means repairing nothing, since fewer people travel; "
        + "consumer surplus counts the lost trips too.";

    public static Report Of(TrafficModel model, RestorationOptions options, RestorationResult result)
    {
        var words = new RepairWording(model.Network);
        var baseline = new RepairBaseline(model, result.DoNothing.Outcome);
        ZonedEquilibrium repaired = EquilibriumOf(result.Chosen, result);
        UnservedZone[] zones = UnservedZone.All(model, EquilibriumOf(result.DoNothing, result), repaired);
        return new Report(result.Status, Headline(options, result, words))
        {
            Details = [.. SearchDetails(options, result, words), .. PlanDetails(model, options, result, words, zones)],
            Warnings = result.Warnings,
            LowerBound = result.Bounds?.Lower,
            UpperBound = result.Bounds?.Upper,
            Fields = RestorationFields.Serialize(options, result, baseline, zones),
            Map = RestorationMap.Of(model.Network, result, words),
            Charts = [.. new RestorationCharts(result, words).All(zones)],
            Tables =
            [
                .. RestorationTables.All(result, baseline, words, zones),
                LinkTables.Flows(model.Network, repaired.Links, result.Undamaged.Links),
            ],
        };
    }

    private static ZonedEquilibrium EquilibriumOf(RepairPlan plan, RestorationResult result) =>
        result.Equilibria.First(solved => solved.Plan.IsSameAs(plan)).Equilibrium;

    private static string Headline(RestorationOptions options, RestorationResult result, RepairWording words)
    {
        string choice = options.ChoosesLeastLoss ? "The least loss found" : "Recommended";
        string subject = options.Plan is null
            ? $"{choice} at a budget of {Figure(result.Fronts[^1].Budget)}"
            : "The given plan";
        PlanOutcome before = result.DoNothing.Outcome;
        if (result.Chosen.Repairs.IsEmpty)
        {
            return $"{subject}: no repair, which leaves {Trips(before.UnservedDemand)} trips unserved "
                + $"and a total travel time of {Figure(before.TotalTravelTime)}.";
        }

        PlanOutcome after = result.Chosen.Outcome;
        return $"{subject}: repair {words.Phrase(result.Chosen)}, for {Figure(result.Chosen.Cost)}. "
            + $"Unserved trips go from {Trips(before.UnservedDemand)} to {Trips(after.UnservedDemand)}, "
            + $"and total travel time from {Figure(before.TotalTravelTime)} to {Figure(after.TotalTravelTime)}.";
    }

    private static IEnumerable<string> SearchDetails(
        RestorationOptions options,
        RestorationResult result,
        RepairWording words
    )
    {
        if (result.Method is not { } method)
            yield break;
        string choice = options.Method is null ? WhyChosen(method) : "";
        string claim = result.IsWholeFront ? "each front is proven whole" : WhyUnproven(method);
        string solved = Count(result.PlansSolved, "plan");
        yield return $"Method {Names.Of(method)}{choice}: {claim}. {solved} solved in full.";

        double cheapest = CheapestRepair(options);
        foreach (BudgetFront front in result.Fronts)
            yield return FrontSentences(front, cheapest, words);

        BudgetFront last = result.Fronts[^1];
        if (last.LeastLoss is not null && options is { Plan: null, ChoosesLeastLoss: false })
            yield return "Give `least-loss` to choose and order that plan instead.";
        if (last.Points.Length > 1)
        {
            RepairPlan quickest = last.Points[^1].Plan;
            yield return $"On the last front, travel time is least with {words.Phrase(quickest)}, "
                + $"where {Trips(quickest.Outcome.UnservedDemand)} trips are not made. {Caution}";
        }
        else if (options.Elasticity != 0)
        {
            yield return Caution;
        }
    }

    private static string WhyChosen(RestorationMethod method) =>
        method == RestorationMethod.Exact
            ? ", chosen because the plans are few enough"
            : ", chosen because the plans are too many for exact";

    private static string WhyUnproven(RestorationMethod method) =>
        method == RestorationMethod.WeightedSum
            ? "it seeks only supported points, and proves nothing"
            : "the fronts are not proven";

    private static double CheapestRepair(RestorationOptions options)
    {
        bool IsOfDamagedLink(RepairOption repair) => options.Damage.Any(damage => damage.Link == repair.Link);
        return options.Repairs.Where(IsOfDamagedLink).Select(repair => repair.Cost).DefaultIfEmpty(0).Min();
    }

    private static string FrontSentences(BudgetFront front, double cheapestRepair, RepairWording words)
    {
        string budget = $"Budget {Figure(front.Budget)}";
        if (front.Budget < cheapestRepair)
            return $"{budget} pays for no repair; the cheapest costs {Figure(cheapestRepair)}.";

        int supported = front.Points.Count(point => point.IsSupported);
        string loss = Figure(front.Recommended.Outcome.SurplusLoss);
        string offFront = front.LeastLoss is { } other
            ? $" Among the other plans solved, it is {Figure(other.Outcome.SurplusLoss)} with {words.Phrase(other)}."
            : "";
        return $"{budget}: {Count(front.Points.Length, "point")} on the front, {supported} supported. "
            + $"Of those, the loss of consumer surplus is least, {loss}, with {words.Phrase(front.Recommended)}."
            + offFront;
    }

    private static IEnumerable<string> PlanDetails(
        TrafficModel model,
        RestorationOptions options,
        RestorationResult result,
        RepairWording words,
        UnservedZone[] zones
    )
    {
        yield return SurplusSentence(result);

        string worstBefore = WorstZones(model, zones, zone => zone.UnrepairedUnservedFrom);
        string worstAfter = result.Chosen.Repairs.IsEmpty ? "" : WorstZones(model, zones, zone => zone.UnservedFrom);
        if (worstBefore.Length > 0)
        {
            string withPlan = worstAfter.Length > 0 ? $"; with the plan, in {worstAfter}" : "";
            yield return $"With no repair, most unserved trips start in zone {worstBefore}{withPlan}.";
        }

        double cutOff = result.Chosen.Outcome.CutOffDemand;
        if (cutOff > 0)
            yield return $"{Trips(cutOff)} of the trips that stay unserved have no route at all.";
        int beyondRepair = options.Damage.Count(damage => options.Repairs.All(repair => repair.Link != damage.Link));
        if (beyondRepair > 0)
            yield return $"The repairs have no option for {Count(beyondRepair, "damaged link")}.";
        if (result.Order is { Repairs.IsEmpty: false } order)
            yield return OrderSentences(order, words);
    }

    private static string SurplusSentence(RestorationResult result)
    {
        string before =
            $"The loss of consumer surplus is {Figure(result.DoNothing.Outcome.SurplusLoss)} with no repair";
        if (result.Chosen.Repairs.IsEmpty)
            return $"{before}.";

        // A full repair leaves a loss of either sign that is only the equilibria's inaccuracy.
        PlanOutcome after = result.Chosen.Outcome;
        double loss = Math.Abs(after.SurplusLoss) > 1e-6 * after.TotalTravelTime ? after.SurplusLoss : 0;
        string gain = loss < 0 ? ", which is a gain on the undamaged network" : "";
        return $"{before}, and {Figure(loss)} with the plan{gain}.";
    }

    // Empty if no zone has more than a negligible number of such trips.
    private static string WorstZones(TrafficModel model, UnservedZone[] zones, Func<UnservedZone, double> trips)
    {
        IEnumerable<string> named =
            from zone in zones
            where trips(zone) > 1e-6 * model.Demand.TotalVolume
            orderby trips(zone) descending
            select $"{zone.Label} ({Trips(trips(zone))})";
        return string.Join(", ", named.Take(ZonesNamed));
    }

    private static string OrderSentences(RepairOrder order, RepairWording words)
    {
        string best =
            order.Status == ResultStatus.Optimal ? "the best order" : "the best order found, which is not proven,";
        string end = Figure(order.Curve[^1].Time);
        return $"With {Count(order.Crews, "crew")}, {best} is {words.Sequence(order.Repairs)}. "
            + $"It ends at time {end}, with an accumulated loss of {Figure(order.AccumulatedLoss)}.";
    }
}
