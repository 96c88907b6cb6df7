using NetResilience.Analyses;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Tests;

internal static class ReportSamples
{
    /// <summary>Markup, a script, a formula and a terminal's command, unless it is kept as text.</summary>
    public const string Hostile = "=1+1 </script><img src=x onerror=alert(1)> & \"_{x}\" \u001B[31m 路";

    /// <summary>A report with every kind of chart and mark, whose second point selects the map's first state.</summary>
    public static Report Everything()
    {
        Network network = ClassicNetworks.NguyenDupuis().Network;
        var random = new SeededRandom(1);
        double[] Draws(int count, double scale) =>
            [.. Enumerable.Range(0, count).Select(_ => scale * -Math.Log(1 - random.NextDouble()))];
        Axis cost = new("Cost");
        Axis time = new("Travel time", IsLogarithmic: true);
        MapState repaired = new("Repaired", Draws(19, 400), network.Capacities())
        {
            Marks = [.. Enum.GetValues<MarkKind>().Select((kind, link) => new LinkMark(link, kind, Hostile))],
            NodeScore = new MapScore("unserved_trips", Draws(13, 50)),
        };
        return new Report(ResultStatus.Heuristic, Hostile)
        {
            LowerBound = 5,
            Map = new NetworkMap(network, [new MapState("Damaged", Draws(19, 400), network.Capacities()), repaired])
            {
                Scores = [new MapScore("delay_ratio", [double.NaN, .. Draws(18, 2)])],
            },
            Charts =
            [
                new XyChart(
                    "front",
                    Hostile,
                    cost,
                    time,
                    [
                        new Series(
                            Hostile,
                            [
                                new(1, 900) { MapState = 1 },
                                new(2, 50) { MapState = 0, Label = Hostile },
                                new(3, 0),
                                new(4, double.PositiveInfinity),
                            ],
                            SeriesStyle.Points
                        ),
                        .. Enum.GetValues<SeriesStyle>()
                            .Select(style => new Series(
                                $"{style}",
                                [.. Draws(5, 300).Select((y, x) => new ChartPoint(x, y))],
                                style
                            )),
                    ]
                ),
                new BarChart(
                    "bars",
                    "Bars",
                    time,
                    [Hostile, "b", "c"],
                    [new Sample("One", [3, 40, 500]), new Sample("Two", [7, double.NaN, 90])]
                ),
                new Histogram(
                    "histogram",
                    "Histogram",
                    cost,
                    [new Sample("One", Draws(500, 2e6)), new Sample("Two", Draws(500, 4e6))]
                ),
                new Histogram("constant", "One value", time, [new Sample("One", [7, 7])]),
                new BoxPlot(
                    "boxes",
                    "Boxes",
                    cost,
                    [new Sample("One", Draws(80, 0.02)), new Sample("Empty", []), new Sample("Two", Draws(80, 0.05))]
                ),
                new TwoWayHistogram(
                    "grid",
                    "Grid",
                    cost,
                    new Axis("Unserved"),
                    [.. Draws(2000, 3).Zip(Draws(2000, 70), (x, y) => new ChartPoint(x, y))]
                ),
                new XyChart("no lines", "Nothing", cost, time, []),
                new BarChart("no_bars", "Nothing", cost, [], []),
                new BoxPlot("no_boxes", "Nothing", time, []),
                new TwoWayHistogram("no_grid", "Nothing", cost, time, []),
            ],
            Tables =
            [
                new ResultTable(
                    "plans",
                    ["plan", "cost"],
                    [
                        [Hostile, -1.5],
                    ]
                ),
            ],
        };
    }

    /// <summary>Returns the page's path.</summary>
    public static string Save(Report report, TempFolder folder)
    {
        foreach (OutputFile file in ResultFiles.Of(report, "{}"))
        {
            using FileStream stream = File.Create(folder[file.Name]);
            file.Write(stream);
        }

        return folder["report.html"];
    }
}
