using NetResilience.Analyses.Robustness;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class RobustnessReport
{
    // Indices that span more than this factor are drawn on a logarithmic axis.
    private const double WideSpan = 100;

    public static Report Of(RobustnessResult result)
    {
        RobustnessRow[][] byPower = [.. result.Rows.GroupBy(row => row.Power).Select(ByFallingRetention)];
        string[] sentences = [.. byPower.SelectMany(LeastAndGreatestLoss).Select(Sentence)];
        var fields = RobustnessFields.Of(result);
        return new Report(result.Status, sentences.FirstOrDefault("No index was worked out."))
        {
            Details = [.. sentences.Skip(1)],
            Warnings = result.Warnings,
            Fields = FieldsJson.Serialize(fields),
            Charts = result.Rows.IsEmpty ? [] : Charts(IndexAxis(result.Rows), byPower),
            Tables =
            [
                new ResultTable("robustness", RobustnessRowFields.Columns, fields.Rows.Select(row => row.Cells())),
            ],
        };
    }

    private static RobustnessRow[] ByFallingRetention(IEnumerable<RobustnessRow> rows) =>
        [.. rows.OrderByDescending(row => row.Retention)];

    private static IEnumerable<RobustnessRow> LeastAndGreatestLoss(RobustnessRow[] ofPower)
    {
        RobustnessRow[] losses = [.. ofPower.Where(row => row.Retention < 1).DefaultIfEmpty(ofPower[0])];
        RobustnessRow[] ends = [losses[0], losses[^1]];
        return ends.Distinct();
    }

    private static string Sentence(RobustnessRow row)
    {
        string setting = $"With {Figure(100 * row.Retention)}% of capacity left and {PowerName(row)}";
        if (row is not { UeIndexPercent: { } ueIndex, SoIndexPercent: { } soIndex })
            return $"{setting}, there is no index, as undamaged travel costs nothing.";
        return $"{setting}, total cost changes by {Signed(ueIndex)}% at user equilibrium "
            + $"and {Signed(soIndex)}% at the system optimum.";
    }

    private static string Signed(double percent) => percent < 0 ? Figure(percent) : $"+{Figure(percent)}";

    private static string PowerName(RobustnessRow row) =>
        row.Power is { } power ? $"power {Figure(power)}" : "the links' own powers";

    private static Axis IndexAxis(IEnumerable<RobustnessRow> rows)
    {
        static double?[] Indices(RobustnessRow row) => [row.UeIndexPercent, row.SoIndexPercent];
        double least = rows.SelectMany(Indices).Min() ?? 0;
        double greatest = rows.SelectMany(Indices).Max() ?? 0;
        return new Axis("Rise in total cost, %", IsLogarithmic: least > 0 && greatest > WideSpan * least);
    }

    private static Chart[] Charts(Axis index, RobustnessRow[][] byPower)
    {
        XyChart Chart(string name, string title, Axis y, Func<RobustnessRow, double?> value, string? caption = null)
        {
            Series[] lines = [.. byPower.Select(ofPower => Line(ofPower, value))];
            return new XyChart(name, title, new Axis("Capacity retention ratio"), y, lines) { Caption = caption };
        }

        return
        [
            Chart(
                "ue_index",
                "The index under user equilibrium",
                index,
                row => row.UeIndexPercent,
                caption: "The lower the index, the more robust the network."
            ),
            Chart("so_index", "The index under the system optimum", index, row => row.SoIndexPercent),
            Chart(
                "index_ratio",
                "The ratio of the two indices",
                new Axis("SO index / UE index"),
                row => row.IndexRatio,
                caption: "Above 1, the network is more robust under user equilibrium than under the system optimum."
            ),
            Chart("price_of_anarchy", "The price of anarchy", new Axis("UE cost / SO cost"), row =>
                row.Degraded.PriceOfAnarchy
            ),
        ];
    }

    private static Series Line(RobustnessRow[] ofPower, Func<RobustnessRow, double?> value)
    {
        var points = new List<ChartPoint>();
        foreach (RobustnessRow row in ofPower.Reverse())
        {
            if (value(row) is { } y)
                points.Add(new ChartPoint(row.Retention, y));
        }

        return new Series(PowerName(ofPower[0]), points);
    }
}
