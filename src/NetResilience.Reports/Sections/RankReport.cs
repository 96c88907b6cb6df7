using System.Text.Json.Nodes;
using NetResilience.Analyses.Ranking;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class RankReport
{
    private const double SameScore = 1e-8;
    private const int MostBars = 12;

    public static Report Of(TrafficModel model, RankOptions options, RankResult result)
    {
        Network network = model.Network;
        string[] metrics = [.. options.Metrics.Select(Names.Of)];
        bool judgesBraess = options.Metrics.Contains(RankMetric.Nri);
        RankedLink[] Top(int metric) =>
            [
                .. result
                    .Links.Where(link => link.Scores[metric] is not null)
                    .OrderByDescending(link => link.Scores[metric])
                    .Take(MostBars),
            ];
        string Id(RankedLink link) => network.Links[link.Link].Id;
        string Some(RankedLink[] links) => Wording.Some([.. links.Select(Id)]);
        string Leader(int metric)
        {
            string title = Title(options.Metrics[metric]);
            if (result.Links.Max(link => link.Scores[metric]) is not { } highest)
                return $"No link has a finite {title}.";
            RankedLink[] leaders =
            [
                .. result.Links.Where(link => link.Scores[metric] >= highest - SameScore * Math.Abs(highest)),
            ];
            bool someAreInfinite = result.Links.Any(link => link.Scores[metric] is null && link.CutOffDemand > 0);
            return $"{(leaders.Length > 1 ? $"Links {Some(leaders)} have" : $"Link {Id(leaders[0])} has")} the highest {(someAreInfinite ? "finite " : "")}{title}, {Figure(highest)}.";
        }

        List<string> details = [.. Enumerable.Range(1, metrics.Length - 1).Select(Leader)];
        if (
            result.Links.Where(link => link.CutOffDemand > 0).OrderByDescending(link => link.CutOffDemand).ToArray()
            is [RankedLink worst, ..] cutting
        )
        {
            details.Add($"Links whose loss cuts trips off, {Figure(worst.CutOffDemand)} at most: {Some(cutting)}.");
        }

        if (result.Links.Where(link => link.IsBraess == true).Reverse().ToArray() is { Length: > 0 } braess)
            details.Add($"Links whose loss helps (Braess's paradox): {Some(braess)}.");

        JsonObject Row(RankedLink link)
        {
            var row = new JsonObject { ["link_id"] = Id(link) };
            foreach ((string metric, double? score) in metrics.Zip(link.Scores))
                row[metric] = score;
            (row["unserved_demand"], row["cuts_trips_off"]) = (link.CutOffDemand, link.CutOffDemand > 0);
            if (judgesBraess)
                row["braess"] = link.IsBraess;
            return row;
        }

        MapScore ByLink(string name, Func<RankedLink, double?> score) =>
            MapParts.Score(name, network, result.Links.Select(link => (link.Link, score(link))));
        return new Report(result.Status, Leader(0))
        {
            Details = details,
            Warnings = ClosureWording.Warnings(result.Warnings, result.Undamaged),
            Fields = new JsonObject
            {
                ["metrics"] = Json.List(metrics, metric => metric),
                ["base_total_travel_time"] = result.Undamaged.Summary.TotalTravelTime,
                ["links"] = Json.List(result.Links, Row),
            },
            Map = new NetworkMap(network, [MapState.Of("Undamaged", result.Undamaged)])
            {
                Scores =
                [
                    .. metrics.Select((name, metric) => ByLink(name, link => link.Scores[metric])),
                    ByLink("unserved_demand", link => link.CutOffDemand),
                ],
            },
            Charts =
            [
                .. from metric in Enumerable.Range(0, metrics.Length)
                let top = Top(metric)
                where top.Length > 0
                select new BarChart(
                    metrics[metric],
                    $"The links with the highest {Title(options.Metrics[metric])}",
                    new Axis(Unit(options.Metrics[metric])),
                    [.. top.Select(link => $"link {Id(link)}")],
                    [new Sample(metrics[metric], [.. top.Select(link => link.Scores[metric]!.Value)])]
                ),
            ],
            Tables =
            [
                new ResultTable(
                    "ranking",
                    ["rank", .. LinkTables.EndColumns, .. metrics, "unserved_demand", "flag"],
                    result.Links.Select(
                        (link, i) =>
                            (Cell[])
                                [
                                    i + 1,
                                    .. LinkTables.Ends(network, link.Link),
                                    .. link.Scores.Select(score => (Cell)score),
                                    link.CutOffDemand,
                                    link.CutOffDemand > 0 ? "cuts trips off"
                                    : link.IsBraess == true ? "braess"
                                    : null,
                                ]
                    )
                ),
                LinkTables.Flows(network, result.Undamaged),
            ],
        };
    }

    private static string Title(RankMetric metric) =>
        metric switch
        {
            RankMetric.Nri => "network robustness index",
            RankMetric.Importance => "importance",
            RankMetric.Efficiency => "share in network efficiency",
            RankMetric.Vc => "volume / capacity",
            _ => "delay ratio",
        };

    private static string Unit(RankMetric metric) =>
        metric switch
        {
            RankMetric.Nri => "Rise in total travel time without the link",
            RankMetric.Importance => "Rise in the mean free-flow trip without the link",
            RankMetric.Efficiency => "Share of efficiency lost without the link",
            RankMetric.Vc => "Volume / capacity",
            _ => "Travel time / free-flow time",
        };
}
