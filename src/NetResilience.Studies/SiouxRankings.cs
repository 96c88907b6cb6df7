using NetResilience.Analyses.Ranking;
using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Studies;

/// <summary>The rankings of single links in Table 7 and Section 5.2 of <see cref="SiouxInterdictionStudy"/>.</summary>
internal static class SiouxRankings
{
    private const int PlacesPublished = 8;
    private const double TieTolerance = 1e-9;

    public static async Task CompareAsync(TrafficModel model, StudyRun run, ComparisonTable table)
    {
        await CompareAsync("IMP", RankMetric.Importance, model, run, table);
        await CompareAsync("NRI", RankMetric.Nri, model, run, table);
    }

    private static async Task CompareAsync(
        string name,
        RankMetric metric,
        TrafficModel model,
        StudyRun run,
        ComparisonTable table
    )
    {
        RankResult result = await run.AnalyseAsync(
            name,
            context => RankAnalysis.RunAsync(model, new RankOptions { Metrics = [metric] }, context),
            found => (found.Status, found.Warnings)
        );
        int[] links = [.. result.Links.Select(link => link.Link)];
        double[] scores = [.. result.Links.Select(link => link.Scores[0] ?? double.MaxValue)];
        var ranking = new Ranking(name, links, scores);
        for (int place = 1; place <= Math.Min(PlacesPublished, links.Length); place++)
            ComparePlace(model.Network, ranking, place, table);
        CompareLink60(model.Network, ranking, table);
    }

    private static void ComparePlace(Network network, Ranking ranking, int place, ComparisonTable table)
    {
        string item = $"{ranking.Name}, place {place}";
        int[]? published = LinkListText.Parse(network, table.Find("Table 7", item)!.Value);
        int[]? placesHere = published is [int link] ? ranking.PlacesOf(link) : null;
        table.AddText(
            "Table 7",
            item,
            LinkListText.Format(network, [ranking.Links[place - 1]]),
            "the same link, or a tie",
            _ => placesHere?.Contains(place) == true,
            placesHere is null ? null : $"The paper's link has place {Span(placesHere)} here."
        );
    }

    private static void CompareLink60(Network network, Ranking ranking, ComparisonTable table)
    {
        if (network.FindLink("60") is not { } link)
            return;
        string item = $"place of link 60 by {ranking.Name}";
        int[] places = ranking.PlacesOf(link);
        int published = (int)table.Find("Section 5.2", item)!.Number!.Value;
        if (published > ranking.Links.Length)
            return;

        string score = Figure(ranking.Scores[places[0] - 1]);
        string scoreThere = Figure(ranking.Scores[published - 1]);
        table.AddText(
            "Section 5.2",
            item,
            Span(places),
            "the same place, or a tie",
            _ => places.Contains(published),
            $"Its score is {score}, and that of the link in the paper's place {scoreThere}."
        );
    }

    private static string Span(int[] places) => places.Length == 1 ? $"{places[0]}" : $"{places[0]} to {places[^1]}";

    /// <summary>The links and their scores, the highest first.</summary>
    private sealed record Ranking(string Name, int[] Links, double[] Scores)
    {
        /// <summary>The places, counted from 1, that the link shares with those of the same score.</summary>
        public int[] PlacesOf(int link)
        {
            double score = Scores[Array.IndexOf(Links, link)];
            bool IsTied(int place) => Math.Abs(Scores[place - 1] - score) <= TieTolerance * Math.Abs(score);
            return [.. Enumerable.Range(1, Scores.Length).Where(IsTied)];
        }
    }
}
