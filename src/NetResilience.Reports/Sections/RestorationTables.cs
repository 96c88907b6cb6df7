using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

/// <summary>The tables of <see cref="RestorationReport"/>, but for <c>links.csv</c>.</summary>
internal static class RestorationTables
{
    public static string[] FrontColumns => ["budget", "plan", "supported", "recommended", .. RepairPlanFields.Columns];

    public static IEnumerable<ResultTable> All(
        RestorationResult result,
        RepairBaseline baseline,
        RepairWording words,
        UnservedZone[] zones
    )
    {
        Network network = baseline.Model.Network;
        if (result.Method is not null)
            yield return new ResultTable("front", FrontColumns, FrontRows(result.Fronts, baseline, words));
        yield return ChosenPlan(network, result.Chosen);
        if (result.Order is not null)
        {
            var order = RepairOrderFields.Of(network, result.Order);
            yield return new ResultTable(
                "order",
                ScheduledRepairFields.Columns,
                order.Repairs.Select(row => row.Cells())
            );
            yield return new ResultTable(
                "recovery",
                RecoveryStepFields.Columns,
                order.Recovery.Select(row => row.Cells())
            );
        }

        yield return new ResultTable("unserved_by_zone", UnservedZone.Columns, zones.Select(zone => zone.Cells()));
        yield return Plans(result, baseline, words);
    }

    /// <summary>A row of <see cref="FrontColumns"/> for each point.</summary>
    public static IEnumerable<Cell[]> FrontRows(
        IEnumerable<BudgetFront> fronts,
        RepairBaseline baseline,
        RepairWording words
    )
    {
        Cell[] Row(BudgetFront front, FrontPoint point)
        {
            bool isRecommended = point.Plan.IsSameAs(front.Recommended);
            Cell[] figures = RepairPlanFields.Of(point.Plan, baseline).Cells();
            return [front.Budget, words.Code(point.Plan), Flag(point.IsSupported), Flag(isRecommended), .. figures];
        }

        return fronts.SelectMany(front => front.Points, Row);
    }

    private static ResultTable ChosenPlan(Network network, RepairPlan plan)
    {
        Cell[] Row(RepairOption repair) => [network.Id(repair.Link), repair.Name];
        return new ResultTable("chosen_plan", ["link_id", "option"], plan.Repairs.Select(Row));
    }

    private static ResultTable Plans(RestorationResult result, RepairBaseline baseline, RepairWording words)
    {
        Cell[] Row(RepairPlan plan) => [words.Code(plan), .. RepairPlanFields.Of(plan, baseline).Cells()];
        IEnumerable<RepairPlan> byLoss = result.Plans.OrderBy(plan => plan.Outcome.SurplusLoss);
        return new ResultTable("plans", ["plan", .. RepairPlanFields.Columns], byLoss.Select(Row));
    }
}
