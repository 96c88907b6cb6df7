using NetResilience.Analyses;
using NetResilience.Analyses.Interdiction;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class InterdictionReport
{
    private const double TieTolerance = 1e-8;
    private const int TiesNamed = 4;
    private const int MostBars = 15;

    public static Report Of(TrafficModel model, InterdictionOptions options, InterdictionResult result)
    {
        Network network = model.Network;
        var words = new ClosureWording(network, options);
        var fields = InterdictionFields.Of(network, options, result);
        return new Report(result.Status, Headline(result, words))
        {
            Details = [.. Details(options, result, words)],
            LowerBound = result.LowerBound,
            UpperBound = result.UpperBound,
            Warnings = ClosureWording.Warnings(result.Warnings.Concat(words.LeftOut(result.CutSets)), result.Undamaged),
            Fields = FieldsJson.Serialize(fields),
            Map = Map(network, result),
            Charts = [.. Charts(result, words)],
            Tables = [.. Tables(network, result, fields)],
        };
    }

    private static string Headline(InterdictionResult result, ClosureWording words)
    {
        ClosureOutcome worst = result.Best[0];
        SolveSummary undamaged = result.Undamaged.Summary;
        bool pricesTrips = words.TripPrice is not null && worst.UnservedDemand + undamaged.UnservedDemand > 0;
        string measure = Measure(pricesTrips);
        string before = Figure(undamaged.TotalTravelTime + (words.TripPrice ?? 0) * undamaged.UnservedDemand);
        string unserved = WithUnserved(worst.UnservedDemand);
        if (!worst.Closure.Links.IsEmpty)
        {
            string closing = Capitalised(words.Closing(worst.Closure, result.Damaged));
            return $"{closing} takes {measure} from {before} to {Figure(worst.Value)}{unserved}.";
        }

        bool wasStopped = result.Status == ResultStatus.Limit;
        string subject = wasStopped ? "When the search was stopped, no closure had been" : "No closure was";
        string condition = words.TripPrice is null ? "cuts no trip off and " : "";
        return $"{subject} found that {condition}does more harm than none; {measure} stays {before}{unserved}.";
    }

    private static IEnumerable<string> Details(
        InterdictionOptions options,
        InterdictionResult result,
        ClosureWording words
    )
    {
        bool dismissedAll = result.ShareSettled is not null && result.Status == ResultStatus.Optimal;
        string rest = dismissedAll ? ", and a bound dismissed the rest" : "";
        yield return $"Method {Names.Of(options.Method)} solved {Figure(result.SetsSolved)} sets of closures{rest}.";
        if (result is { Status: ResultStatus.Limit, ShareSettled: { } share, UpperBound: { } bound })
        {
            string percent = Figure(Math.Floor(1000 * share) / 10);
            yield return $"{percent}% of all sets are settled, and none of the others can exceed {Figure(bound)}.";
        }

        if (options.Budget is { } budget)
            yield return $"The closure costs {Figure(result.Cost)} of a budget of {Figure(budget)}.";

        ClosureOutcome worst = result.Best[0];
        ClosureOutcome[] ties =
        [
            .. result.Best.Skip(1).Where(other => other.Value >= worst.Value * (1 - TieTolerance)),
        ];
        if (ties.Length > 0)
            yield return TiesSentence(ties, words);
        if (!result.Comparison.IsEmpty)
            yield return RankingsSentence(result.Comparison[^1], words);
        foreach (string sentence in words.Unserved(worst, result.CutSets, result.CutSetsAreComplete))
            yield return sentence;
    }

    private static string TiesSentence(ClosureOutcome[] ties, ClosureWording words)
    {
        string named = string.Join("; ", ties.Take(TiesNamed).Select(tie => words.Named(tie.Closure.Links)));
        string more = ties.Length > TiesNamed ? "; and more" : "";
        return $"Just as bad: {named}{more}.";
    }

    private static string RankingsSentence(RankingComparison row, ClosureWording words)
    {
        string byNri = $"({words.Named(row.ByNri.Closure.Links)}) gives {Figure(row.ByNri.Value)}";
        string byImportance = row.ByImportance is { } other
            ? $", and by importance ({words.Named(other.Closure.Links)}) {Figure(other.Value)}"
            : "";
        return $"The top of the ranking by NRI {byNri}{byImportance}.";
    }

    private static NetworkMap Map(Network network, InterdictionResult result)
    {
        var before = MapState.Of("Before", result.Undamaged);
        var after = MapState.Of("After", result.Damaged, MapParts.Damage(network, result.Damaged));
        return new NetworkMap(network, [before, after]);
    }

    private static IEnumerable<Chart> Charts(InterdictionResult result, ClosureWording words)
    {
        if (result.Comparison.Length > 1)
            yield return RankingsChart(result, words);

        ClosureOutcome[] shown = [.. result.Best.Take(MostBars)];
        yield return new BarChart(
            "worst_closures",
            "The worst closures",
            new Axis(words.ValueName),
            [.. shown.Select(outcome => words.Named(outcome.Closure.Links))],
            [new Sample(words.ValueName, [.. shown.Select(outcome => outcome.Value)])]
        );
    }

    private static XyChart RankingsChart(InterdictionResult result, ClosureWording words)
    {
        Series Shortfall(string name, Func<RankingComparison, ClosureOutcome?> top)
        {
            IEnumerable<ChartPoint> points =
                from row in result.Comparison
                let outcome = top(row)
                where outcome is not null
                let shortfall = PercentBelow(row.Found.Value, outcome.Value) ?? 0
                select new ChartPoint(row.Closures, shortfall) { Label = words.Named(outcome.Closure.Links) };
            return new Series(name, [.. points]);
        }

        Series[] series = [Shortfall("NRI", row => row.ByNri), Shortfall("Importance", row => row.ByImportance)];
        return new XyChart(
            "rankings",
            "What rankings of single links miss",
            new Axis($"Number of {words.Units} closed"),
            new Axis("Shortfall, % of the worst found"),
            [.. series.Where(one => one.Points.Count > 0)]
        )
        {
            Caption =
                "Closing the top of each ranking, against the worst closure found of the same size. "
                + "At 0% the ranking finds it too.",
        };
    }

    private static IEnumerable<ResultTable> Tables(
        Network network,
        InterdictionResult result,
        InterdictionFields fields
    )
    {
        yield return BestTable(fields.Best);
        yield return CutSetFields.Table(fields.CutSets);
        if (fields.Comparison.Length > 0)
        {
            string[] columns = ["closures", "choice", "links", "objective", "shortfall_percent"];
            yield return new ResultTable("comparison", columns, fields.Comparison.SelectMany(ComparisonRows));
        }

        yield return LinkTables.Flows(network, result.Damaged, result.Undamaged);
    }

    private static ResultTable BestTable(ClosureFields[] best)
    {
        static Cell[] Row(ClosureFields closure, int index) =>
            [
                index + 1,
                string.Join(' ', closure.Links),
                closure.TotalTravelTime,
                closure.UnservedDemand,
                closure.Objective,
            ];
        string[] columns = ["rank", "links", "total_travel_time", "unserved_demand", "objective"];
        return new ResultTable("best", columns, best.Select(Row));
    }

    private static IEnumerable<Cell[]> ComparisonRows(RankingComparisonFields comparison)
    {
        Cell[] Row(string choice, ClosureFields closure)
        {
            double? shortfall = PercentBelow(comparison.Found.Objective, closure.Objective);
            return [comparison.Closures, choice, string.Join(' ', closure.Links), closure.Objective, shortfall];
        }

        yield return Row("found", comparison.Found);
        yield return Row("nri", comparison.Nri);
        if (comparison.Importance is not null)
            yield return Row("importance", comparison.Importance);
    }
}
