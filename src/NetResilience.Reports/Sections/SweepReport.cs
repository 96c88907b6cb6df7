using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class SweepReport
{
    public static Report Of(TrafficModel model, SweepOptions options, SweepResult result)
    {
        SweepGroup[] groups = SweepGroup.All(model, result);
        var fields = SweepFields.Of(options, result, groups);
        return new Report(result.Status, Headline(result, groups[^1].DamagedLinks))
        {
            Details = [.. Details(fields)],
            Warnings = result.Warnings,
            Fields = FieldsJson.Serialize(fields),
            Charts = SweepCharts.All(groups),
            Tables = [QuartilesTable(fields), DamageSetsTable(model.Network, result), FrontsTable(model, result)],
        };
    }

    private static string Headline(SweepResult result, int mostDamaged)
    {
        string sets = Count(result.Cases.Length, "damage set");
        string budgets = Count(result.Cases[0].Fronts.Length, "budget");
        return $"Found the fronts of {sets} of up to {Count(mostDamaged, "link")}, at {budgets}.";
    }

    private static IEnumerable<string> Details(SweepFields fields)
    {
        static string Median(QuartileFields? trips) => RepairWording.Trips(trips!.Median);
        SweepGroupFields last = fields.Groups[^1];
        yield return $"Every affordable plan was tried: {Figure(fields.Plans)}, "
            + $"with {Figure(fields.Equilibria)} distinct capacity vectors to solve.";
        yield return $"With {Count(last.DamagedLinks, "link")} damaged and no repair, "
            + $"the median of unserved trips is {Median(last.UnrepairedUnservedDemand)}.";
        foreach (SweepGroupFields group in fields.Groups.Where(group => group.DamagedLinks == last.DamagedLinks))
        {
            yield return $"At budget {Figure(group.Budget)} it is {Median(group.RecommendedUnservedDemand)} "
                + $"with the recommended plans, and {Median(group.UnservedDemand)} over all points of the fronts.";
        }
    }

    private static ResultTable QuartilesTable(SweepFields fields)
    {
        static IEnumerable<Cell[]> Rows(SweepGroupFields group)
        {
            foreach ((string name, QuartileFields? quartiles) in group.Figures())
            {
                if (quartiles is not null)
                    yield return [group.DamagedLinks, group.Budget, name, .. quartiles.Cells()];
            }
        }

        string[] columns = ["damaged_links", "budget", "figure", .. QuartileFields.Columns];
        return new ResultTable("quartiles", columns, fields.Groups.SelectMany(Rows));
    }

    private static ResultTable DamageSetsTable(Network network, SweepResult result)
    {
        Cell[] Row(SweepCase damageSet)
        {
            string links = network.SpacedIds(damageSet.Links);
            PlanOutcome outcome = damageSet.Unrepaired;
            return
            [
                links,
                damageSet.Links.Length,
                outcome.UnservedDemand,
                outcome.TotalTravelTime,
                outcome.SurplusLoss,
            ];
        }

        string[] columns = ["links", "damaged_links", "unserved_demand", "total_travel_time", "consumer_surplus_loss"];
        return new ResultTable("damage_sets", columns, result.Cases.Select(Row));
    }

    private static ResultTable FrontsTable(TrafficModel model, SweepResult result)
    {
        var words = new RepairWording(model.Network);
        IEnumerable<Cell[]> Rows(SweepCase damageSet)
        {
            string links = model.Network.SpacedIds(damageSet.Links);
            var baseline = new RepairBaseline(model, damageSet.Unrepaired);
            foreach (Cell[] row in RestorationTables.FrontRows(damageSet.Fronts, baseline, words))
                yield return [links, .. row];
        }

        return new ResultTable("fronts", ["links", .. RestorationTables.FrontColumns], result.Cases.SelectMany(Rows));
    }
}
