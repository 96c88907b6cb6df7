using NetResilience.Analyses;
using NetResilience.Analyses.Ranking;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class RankReport
{
    private const double TieTolerance = 1e-8;
    private const int MostBars = 12;

    public static Report Of(TrafficModel model, RankOptions options, RankResult result)
    {
        Network network = model.Network;
        Metric[] metrics = [.. options.Metrics.Select((kind, index) => new Metric(kind, index))];
        return new Report(result.Status, Headline(network, result, metrics[0]))
        {
            Details = result.Links.IsEmpty
                ? []
                : [.. TopDetails(options, result), .. Details(network, result, metrics)],
            Warnings = ClosureWording.Warnings(result.Warnings, result.Undamaged),
            Fields = FieldsJson.Serialize(RankFields.Of(network, options, result)),
            Map = Map(network, result, metrics),
            Charts = [.. Charts(network, result, metrics)],
            Tables = [RankingTable(network, result, metrics), LinkTables.Flows(network, result.Undamaged)],
        };
    }

    private static string SomeIds(Network network, RankedLink[] links) =>
        Wording.Some(network.Ids(links.Select(link => link.Link)));

    // A link that cuts trips off may have no score, and must not look harmless for that.
    private static string Headline(Network network, RankResult result, Metric metric)
    {
        if (result.Status == ResultStatus.Limit && result.Links.All(link => link.Basis != RankBasis.Solved))
            return "Time ran out before any link was scored.";

        string highest = HighestSentence(network, result, metric);
        if (result.Status is ResultStatus.Limit or ResultStatus.Heuristic)
        {
            highest =
                $"Of {Phrases.Count(result.Links.Count(link => link.Basis == RankBasis.Solved), "link")} "
                + $"scored: {highest}";
        }

        RankedLink? cutting = result.Links.Where(link => link.CutOffDemand > 0).MaxBy(link => link.CutOffDemand);
        return cutting is null
            ? highest
            : $"{highest} Losing link {network.Id(cutting.Link)} cuts "
                + $"{Phrases.Count(cutting.CutOffDemand, "trip")} off.";
    }

    private static string HighestSentence(Network network, RankResult result, Metric metric)
    {
        if (result.Links.Max(metric.Score) is not { } highest)
            return $"No link has a finite {metric.Title}.";
        double leastTied = highest - TieTolerance * Math.Abs(highest);
        RankedLink[] top = [.. result.Links.Where(link => metric.Score(link) >= leastTied)];
        string subject = top.Length > 1 ? $"Links {SomeIds(network, top)} have" : $"Link {network.Id(top[0].Link)} has";
        bool someAreInfinite = result.Links.Any(link => metric.Score(link) is null && link.CutOffDemand > 0);
        string title = someAreInfinite ? $"finite {metric.Title}" : metric.Title;
        return $"{subject} the highest {title}, {Figure(highest)}.";
    }

    private static IEnumerable<string> TopDetails(RankOptions options, RankResult result)
    {
        if (options.Top is not { } top)
            yield break;
        int solved = result.Links.Count(link => link.Scores[0] is not null);
        int estimated = result.Links.Count(link => link.Basis != RankBasis.Solved);
        if (estimated == 0)
            yield break;

        yield return $"The scores are those of {Phrases.Count(solved, "link")}, solved in full. "
            + $"There are only estimates for {Phrases.Count(estimated, "other link")}.";
        if (result.Status == ResultStatus.Optimal)
        {
            yield return $"It is proven that no other link belongs in the top {top}.";
        }
        else if (result.Unproven > 0)
        {
            yield return $"The top {top} is not proven complete: no bound keeps "
                + $"{Figure(result.Unproven.Value)} of the other links out.";
        }
    }

    private static IEnumerable<string> Details(Network network, RankResult result, Metric[] metrics)
    {
        foreach (Metric metric in metrics.Skip(1))
            yield return HighestSentence(network, result, metric);

        RankedLink[] cutting =
        [
            .. result.Links.Where(link => link.CutOffDemand > 0).OrderByDescending(link => link.CutOffDemand),
        ];
        if (cutting.Length > 0)
        {
            string most = Figure(cutting[0].CutOffDemand);
            yield return $"Links whose loss cuts trips off, {most} at most: {SomeIds(network, cutting)}.";
        }

        RankedLink[] braess = [.. result.Links.Where(link => link.IsBraess == true).Reverse()];
        if (braess.Length > 0)
            yield return $"Links whose loss helps (Braess's paradox): {SomeIds(network, braess)}.";
    }

    private static NetworkMap Map(Network network, RankResult result, Metric[] metrics)
    {
        MapScore Score(string name, Func<RankedLink, double?> value) =>
            MapParts.Score(name, network, result.Links.Select(link => (link.Link, value(link))));
        return new NetworkMap(network, [MapState.Of("Undamaged", result.Undamaged)])
        {
            Scores =
            [
                .. metrics.Select(metric => Score(metric.Name, metric.Score)),
                Score("unserved_demand", link => link.CutOffDemand),
            ],
        };
    }

    private static IEnumerable<Chart> Charts(Network network, RankResult result, Metric[] metrics)
    {
        foreach (Metric metric in metrics)
        {
            IEnumerable<RankedLink> scored = result.Links.Where(link => metric.Score(link) is not null);
            RankedLink[] top = [.. scored.OrderByDescending(metric.Score).Take(MostBars)];
            if (top.Length == 0)
                continue;
            yield return new BarChart(
                metric.Name,
                $"The links with the highest {metric.Title}",
                new Axis(metric.AxisTitle),
                [.. top.Select(link => $"link {network.Id(link.Link)}")],
                [new Sample(metric.Name, [.. top.Select(link => metric.Score(link)!.Value)])]
            );
        }
    }

    private static ResultTable RankingTable(Network network, RankResult result, Metric[] metrics)
    {
        bool isTop = result.Unproven is not null;
        Cell[] Row(RankedLink link, int index) =>
            [
                index + 1,
                .. LinkTables.Ends(network, link.Link),
                .. link.Scores,
                link.CutOffDemand,
                FlagOf(link),
                .. BasisOf(link),
            ];
        Cell[] BasisOf(RankedLink link) => isTop ? [Names.Of(link.Basis), link.NriError, link.NriEstimate] : [];
        IEnumerable<string> scoreColumns = metrics.Select(metric => metric.Name);
        string[] basisColumns = isTop ? ["basis", "nri_error", "nri_estimate"] : [];
        string[] columns =
        [
            "rank",
            .. LinkTables.EndColumns,
            .. scoreColumns,
            "unserved_demand",
            "flag",
            .. basisColumns,
        ];
        return new ResultTable("ranking", columns, result.Links.Select(Row));
    }

    private static string? FlagOf(RankedLink link) =>
        link switch
        {
            { CutOffDemand: > 0 } => "cuts trips off",
            { IsBraess: true } => "braess",
            _ => null,
        };

    /// <param name="Index">Into each link's scores.</param>
    private sealed record Metric(RankMetric Kind, int Index)
    {
        public string Name => Names.Of(Kind);

        public string Title =>
            Kind switch
            {
                RankMetric.Nri => "network robustness index",
                RankMetric.Importance => "importance",
                RankMetric.Efficiency => "share in network efficiency",
                RankMetric.Vc => "volume / capacity",
                _ => "delay ratio",
            };

        public string AxisTitle =>
            Kind switch
            {
                RankMetric.Nri => "Rise in total travel time without the link",
                RankMetric.Importance => "Rise in the mean free-flow trip without the link",
                RankMetric.Efficiency => "Share of efficiency lost without the link",
                RankMetric.Vc => "Volume / capacity",
                _ => "Travel time / free-flow time",
            };

        public double? Score(RankedLink link) => link.Scores[Index];
    }
}
