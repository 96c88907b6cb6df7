using System.Text.Json.Nodes;
using NetResilience.Analyses.Robustness;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class RobustnessReport
{
    // Indices that span more than this factor are drawn on a logarithmic axis.
    private const double WideSpan = 100;

    private static readonly (string Name, Func<RobustnessRow, double?> Value)[] Columns =
    [
        ("power", row => row.Power),
        ("retention", row => row.Retention),
        ("ue_index_percent", row => row.UeIndexPercent),
        ("so_index_percent", row => row.SoIndexPercent),
        ("so_to_ue_ratio", row => row.IndexRatio),
        ("price_of_anarchy", row => row.Degraded.PriceOfAnarchy),
        ("ue_total_cost", row => row.Degraded.UserEquilibrium),
        ("so_total_cost", row => row.Degraded.SystemOptimum),
        ("base_price_of_anarchy", row => row.Undamaged.PriceOfAnarchy),
        ("base_ue_total_cost", row => row.Undamaged.UserEquilibrium),
        ("base_so_total_cost", row => row.Undamaged.SystemOptimum),
    ];

    public static Report Of(RobustnessResult result)
    {
        RobustnessRow[] rows = [.. result.Rows];
        RobustnessRow[][] byPower =
        [
            .. rows.GroupBy(row => row.Power).Select(group => group.OrderByDescending(row => row.Retention).ToArray()),
        ];
        string[] lines =
        [
            .. from ofPower in byPower
            let losses = ofPower.Where(row => row.Retention < 1).DefaultIfEmpty(ofPower[0])
            from row in ((RobustnessRow[])[losses.First(), losses.Last()]).Distinct()
            select Sentence(row),
        ];
        return new Report(result.Status, lines.FirstOrDefault("No index was worked out."))
        {
            Details = [.. lines.Skip(1)],
            Warnings = result.Warnings,
            Fields = new JsonObject
            {
                ["rows"] = Json.List(rows, row =>
                    Json.Object(Columns, column => column.Name, column => column.Value(row))
                ),
            },
            Charts = rows.Length == 0 ? [] : Charts(rows, byPower),
            Tables =
            [
                new ResultTable(
                    "robustness",
                    [.. Columns.Select(column => column.Name)],
                    rows.Select(row => Columns.Select(column => (Cell)column.Value(row)).ToArray())
                ),
            ],
        };
    }

    private static string Sentence(RobustnessRow row) =>
        $"With {Figure(100 * row.Retention)}% of capacity left and {PowerName(row)}, "
        + (
            row is { UeIndexPercent: { } selfish, SoIndexPercent: { } optimal }
                ? $"total cost changes by {Signed(selfish)}% at user equilibrium and {Signed(optimal)}% at the system optimum."
                : "there is no index, as undamaged travel costs nothing."
        );

    private static string Signed(double percent) => (percent < 0 ? "" : "+") + Figure(percent);

    private static string PowerName(RobustnessRow row) =>
        row.Power is { } power ? $"power {Figure(power)}" : "the links' own powers";

    private static Chart[] Charts(RobustnessRow[] rows, RobustnessRow[][] byPower)
    {
        Series[] Lines(Func<RobustnessRow, double?> value) =>
            [
                .. byPower.Select(ofPower => new Series(
                    PowerName(ofPower[0]),
                    [
                        .. ofPower
                            .Reverse()
                            .Where(row => value(row) is not null)
                            .Select(row => new ChartPoint(row.Retention, value(row)!.Value)),
                    ]
                )),
            ];
        double[] indices =
        [
            .. rows.SelectMany(row => (double?[])[row.UeIndexPercent, row.SoIndexPercent])
                .OfType<double>()
                .DefaultIfEmpty(),
        ];
        var index = new Axis(
            "Rise in total cost, %",
            IsLogarithmic: indices.Min() > 0 && indices.Max() > WideSpan * indices.Min()
        );
        var retention = new Axis("Capacity retention ratio");
        return
        [
            new XyChart(
                "ue_index",
                "The index under user equilibrium",
                retention,
                index,
                Lines(row => row.UeIndexPercent)
            )
            {
                Caption = "The lower the index, the more robust the network.",
            },
            new XyChart(
                "so_index",
                "The index under the system optimum",
                retention,
                index,
                Lines(row => row.SoIndexPercent)
            ),
            new XyChart(
                "index_ratio",
                "The ratio of the two indices",
                retention,
                new Axis("SO index / UE index"),
                Lines(row => row.IndexRatio)
            )
            {
                Caption = "Above 1, the network is more robust under user equilibrium than under the system optimum.",
            },
            new XyChart(
                "price_of_anarchy",
                "The price of anarchy",
                retention,
                new Axis("UE cost / SO cost"),
                Lines(row => row.Degraded.PriceOfAnarchy)
            ),
        ];
    }
}
