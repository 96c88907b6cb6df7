using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

public static class InterdictionReport
{
    private const double SameValue = 1e-8;
    private const int TiesNamed = 4;
    private const int MostBars = 15;

    public static Report Of(TrafficModel model, InterdictionOptions options, InterdictionResult result)
    {
        var words = new ClosureWording(model.Network, options);
        ClosureOutcome worst = result.Best[0];
        double before = result.Undamaged.Summary.TotalTravelTime;
        string closing = words.Closing(worst.Closure, result.Damaged);
        string headline = worst.Closure.Links.IsEmpty
            ? $"{(result.Status == ResultStatus.Limit ? "When the search was stopped, no closure had been" : "No closure was")} found that {(options.UnservedCost is null ? "cuts no trip off and " : "")}does more harm than none; total travel time stays {Figure(before)}."
            : $"{Capitalised(closing)} takes total travel time from {Figure(before)} to {Figure(worst.TotalTravelTime)}.";
        return new Report(result.Status, headline)
        {
            Details =
            [
                .. Details(options, result, words),
                .. words.Unserved(worst, result.CutSets, result.CutSetsAreComplete),
            ],
            LowerBound = result.LowerBound,
            UpperBound = result.UpperBound,
            Warnings = ClosureWording.Warnings(result.Warnings, result.Undamaged),
            Fields = Fields(options, result, words),
            Map = new NetworkMap(
                model.Network,
                [
                    MapState.Of("Before", result.Undamaged),
                    MapState.Of("After", result.Damaged, MapParts.Damage(model.Network, result.Damaged)),
                ]
            ),
            Charts = [.. Charts(result, words)],
            Tables = [.. Tables(model.Network, result, words)],
        };
    }

    private static IEnumerable<string> Details(
        InterdictionOptions options,
        InterdictionResult result,
        ClosureWording words
    )
    {
        ClosureOutcome worst = result.Best[0];
        bool dismissedAll = result.ShareSettled is not null && result.Status == ResultStatus.Optimal;
        yield return $"Method {Names.Of(options.Method)} solved {Figure(result.SetsSolved)} sets of closures{(dismissedAll ? ", and a bound dismissed the rest" : "")}.";
        if (result is { Status: ResultStatus.Limit, ShareSettled: { } share, UpperBound: { } bound })
            yield return $"{Figure(Math.Floor(1000 * share) / 10)}% of all sets are settled, and none of the others can exceed {Figure(bound)}.";
        if (options.Budget is { } budget)
            yield return $"The closure costs {Figure(result.Cost)} of a budget of {Figure(budget)}.";
        if (
            result.Best.Skip(1).Where(other => other.Value >= worst.Value * (1 - SameValue)).ToArray() is
            { Length: > 0 } ties
        )
        {
            yield return $"Just as bad: {string.Join("; ", ties.Take(TiesNamed).Select(tie => words.Named(tie.Closure.Links)))}{(ties.Length > TiesNamed ? "; and more" : "")}.";
        }

        if (result.Comparison is [.., RankingComparison last])
        {
            string importance = last.ByImportance is { } other
                ? $", and by importance ({words.Named(other.Closure.Links)}) {Figure(other.Value)}"
                : "";
            yield return $"The top of the ranking by NRI ({words.Named(last.ByNri.Closure.Links)}) gives {Figure(last.ByNri.Value)}{importance}.";
        }
    }

    private static JsonObject Fields(InterdictionOptions options, InterdictionResult result, ClosureWording words)
    {
        JsonObject fields = words.Fields(Names.Of(options.Method), result.Best[0], result.Undamaged, result.Damaged);
        if (options.Budget is not null)
            fields["cost"] = result.Cost;
        fields["sets_solved"] = result.SetsSolved;
        if (result.ShareSettled is { } share)
            fields["share_settled"] = share;
        fields["best"] = Json.List(result.Best, words.Fields);
        fields["cut_sets"] = words.List(result.CutSets);
        fields["cut_sets_complete"] = result.CutSetsAreComplete;
        fields["comparison"] = Json.List(result.Comparison, row => new JsonObject
        {
            ["closures"] = row.Closures,
            ["found"] = words.Fields(row.Found),
            ["nri"] = words.Fields(row.ByNri),
            ["importance"] = row.ByImportance is { } outcome ? words.Fields(outcome) : null,
        });
        return fields;
    }

    private static IEnumerable<Chart> Charts(InterdictionResult result, ClosureWording words)
    {
        if (result.Comparison.Length > 1)
        {
            Series Shortfall(string name, Func<RankingComparison, ClosureOutcome?> ranked) =>
                new(
                    name,
                    [
                        .. from row in result.Comparison
                        let outcome = ranked(row)
                        where outcome is not null
                        select new ChartPoint(row.Closures, ShortfallPercent(row, outcome) ?? 0)
                        {
                            Label = words.Named(outcome.Closure.Links),
                        },
                    ]
                );
            Series[] series = [Shortfall("NRI", row => row.ByNri), Shortfall("Importance", row => row.ByImportance)];
            yield return new XyChart(
                "rankings",
                "What rankings of single links miss",
                new Axis($"Number of {words.Units} closed"),
                new Axis("Shortfall, % of the worst found"),
                [.. series.Where(one => one.Points.Count > 0)]
            )
            {
                Caption =
                    "Closing the top of each ranking, against the worst closure found of the same size. At 0% the ranking finds it too.",
            };
        }

        ClosureOutcome[] shown = [.. result.Best.Take(MostBars)];
        yield return new BarChart(
            "worst_closures",
            "The worst closures",
            new Axis(words.ValueName),
            [.. shown.Select(outcome => words.Named(outcome.Closure.Links))],
            [new Sample(words.ValueName, [.. shown.Select(outcome => outcome.Value)])]
        );
    }

    private static IEnumerable<ResultTable> Tables(Network network, InterdictionResult result, ClosureWording words)
    {
        yield return new ResultTable(
            "best",
            ["rank", "links", "total_travel_time", "unserved_demand", "objective"],
            result.Best.Select(
                (outcome, i) =>
                    (Cell[])
                        [
                            i + 1,
                            words.Spaced(outcome.Closure.Links),
                            outcome.TotalTravelTime,
                            outcome.UnservedDemand,
                            outcome.Value,
                        ]
            )
        );
        yield return words.Table(result.CutSets);
        if (!result.Comparison.IsEmpty)
        {
            yield return new ResultTable(
                "comparison",
                ["closures", "choice", "links", "objective", "shortfall_percent"],
                from row in result.Comparison
                from choice in ((string Name, ClosureOutcome? Outcome)[])
                    [("found", row.Found), ("nri", row.ByNri), ("importance", row.ByImportance)]
                where choice.Outcome is not null
                select (Cell[])
                    [
                        row.Closures,
                        choice.Name,
                        words.Spaced(choice.Outcome!.Closure.Links),
                        choice.Outcome.Value,
                        ShortfallPercent(row, choice.Outcome),
                    ]
            );
        }

        yield return LinkTables.Flows(network, result.Damaged, result.Undamaged);
    }

    private static double? ShortfallPercent(RankingComparison row, ClosureOutcome ranked) =>
        PercentBelow(row.Found.Value, ranked.Value);
}
