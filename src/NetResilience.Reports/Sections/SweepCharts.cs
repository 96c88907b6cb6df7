using NetResilience.Analyses.Restoration;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

/// <summary>The charts of <see cref="SweepReport"/>.</summary>
internal static class SweepCharts
{
    public static Chart[] All(SweepGroup[] groups) =>
        [
            .. BeforeAndAfter("total_travel_time", "Total travel time", outcome => outcome.TotalTravelTime, groups),
            .. BeforeAndAfter("unserved_demand", "Unserved trips", outcome => outcome.UnservedDemand, groups),
            .. Reductions(groups),
        ];

    private static Chart[] BeforeAndAfter(
        string name,
        string title,
        Func<PlanOutcome, double> value,
        SweepGroup[] groups
    )
    {
        var before = new List<Sample>();
        var after = new List<Sample>();
        foreach (IGrouping<int, SweepGroup> ofSize in groups.GroupBy(group => group.DamagedLinks))
        {
            string size = Count(ofSize.Key, "link");
            before.Add(new Sample(size, ofSize.First().Unrepaired(value)));
            after.Add(new Sample(size, [.. ofSize.SelectMany(group => group.Repaired(value))]));
        }

        return
        [
            new BoxPlot($"{name}_before", $"{title} before repair", new Axis(title), before),
            new BoxPlot($"{name}_after", $"{title} after repair", new Axis(title), after)
            {
                Caption = "Over every point of every front, at all budgets.",
            },
        ];
    }

    // A chart for each budget at the two largest sizes.
    private static IEnumerable<Chart> Reductions(SweepGroup[] groups)
    {
        static ChartPoint Point(double? time, double? unserved) => new(time ?? double.NaN, unserved ?? double.NaN);
        int leastSize = groups[^1].DamagedLinks - 1;
        foreach ((int index, SweepGroup group) in groups.Where(group => group.DamagedLinks >= leastSize).Index())
        {
            ChartPoint[] points = [.. group.TimeReductions().Zip(group.UnservedReductions(), Point)];
            if (!points.Any(point => double.IsFinite(point.X + point.Y)))
                continue;
            yield return new TwoWayHistogram(
                $"reductions_{index + 1}",
                $"Reductions with {Count(group.DamagedLinks, "damaged link")}, budget {Names.Figure(group.Budget)}",
                new Axis("Reduction of total travel time (%)"),
                new Axis("Reduction of unserved trips (%)"),
                points
            );
        }
    }
}
