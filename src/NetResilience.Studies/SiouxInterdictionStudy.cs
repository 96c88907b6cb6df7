using NetResilience.Analyses;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Ranking;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using static NetResilience.Studies.ClosureTrials;
using static NetResilience.Studies.Tolerances;
using static NetResilience.Reports.Names;

namespace NetResilience.Studies;

internal sealed record SiouxInterdictionStudy()
    : Study(
        "sioux-falls-interdiction",
        ClosureTrials.Paper,
        "the worst closures of Sioux Falls, and how to protect against them"
    )
{
    private const string Congested = "Sioux",
        Heavy = "Sioux-h";
    private const int MostProven = 4;

    public override string UsualNetwork(bool isQuick) => SiouxFalls.Name;

    public override async Task RunAsync(StudySetup setup, Notebook book)
    {
        string? obstacle = SiouxFalls.Obstacle(setup.Model);
        (int most, int mostProtected, int starts) = setup.IsQuick ? (2, 1, 12) : (8, 8, UsualStarts);
        book.Remarks.Add(
            $"{obstacle ?? "The network is TNTP's Sioux Falls, as in the paper."} Its Algorithm 3 scales the trips down to two levels, {Congested} and {Heavy}."
        );
        book.Remarks.Add(
            setup.IsQuick
                ? $"Reduced form: up to {most} closures, not 8; one protected link, on {Heavy} alone; and {starts} starts of GRASP."
                : $"Up to {MostProven} closures are proven worst by branch and bound, in place of the paper's enumeration. GRASP has {starts} starts, where the paper has 5,000 for over three closures."
        );
        book.Remarks.Add("Our GRASP adds a second kind of start and more swaps to the paper's MSG-SAS.");
        Scorecard card = book.Card.Barred(obstacle is null ? null : "Not the paper's network.");
        Scorecard searched = card.Barred(setup.IsQuick ? "The reduced form searches too briefly." : null);
        ClosureTrials[] levels =
        [
            .. ((string[])[Congested, Heavy]).Select(name => new ClosureTrials(
                name,
                BuiltInNetworks.ScaleDown(setup.Model, name == Heavy),
                book,
                setup.Seed
            )),
        ];
        levels[0].Describe(card, Congested);

        List<Cell[]> closures = [],
            protection = [];
        List<MapState> states = [];
        book.Tables.Add(
            new ResultTable(
                "closures",
                ["network", "closures", "choice", "links", "total_travel_time", "shortfall_percent", "status"],
                closures
            )
        );
        book.Tables.Add(
            new ResultTable(
                "protection",
                [
                    "network",
                    "policy",
                    "protected_count",
                    "protected",
                    "worst_closure",
                    "total_travel_time",
                    "reduction_percent",
                ],
                protection
            )
        );
        await CompareRankingsAsync(levels[1], card, book);
        foreach (ClosureTrials level in levels)
        {
            InterdictionResult[] worst = await Task.WhenAll(
                Enumerable
                    .Range(1, most)
                    .Select(count =>
                        count <= MostProven
                            ? level.ExactAsync(count)
                            : level.GraspAsync(count, starts, withRankings: count == most)
                    )
            );
            foreach ((int index, InterdictionResult result) in worst.Index())
                closures.Add(Row(level, index + 1, "worst", result.Best[0], result.Best[0], Names.Of(result.Status)));
            if (level.Name == Heavy)
                await CompareClosuresAsync(level, worst, card, book);
            states.AddRange([
                MapState.Of($"{level.Name}, undamaged", worst[0].Undamaged),
                .. CompareMaps(level, worst, card),
            ]);
            book.Map = new NetworkMap(setup.Model.Network, [.. states]);

            IEnumerable<RankingComparison> ranked = (
                most > MostProven ? worst[^1] : await level.GraspAsync(most, starts, withRankings: true)
            ).Comparison;
            RankingComparison[] errors =
            [
                .. ranked.Select(row => row with { Found = worst[row.Closures - 1].Best[0] }),
            ];
            closures.AddRange(errors.Select(row => Row(level, row.Closures, "top by NRI", row.ByNri, row.Found, null)));
            closures.AddRange(
                errors
                    .Where(row => row.ByImportance is not null)
                    .Select(row => Row(level, row.Closures, "top by IMP", row.ByImportance!, row.Found, null))
            );
            CompareErrors(level, errors, card, book);

            for (int count = 2; count <= Math.Min(most, MostProven); count++)
            {
                ClosureOutcome optimum = worst[count - 1].Best[0];
                card.Number(MethodsTable(count), $"{level.Name}: objective", optimum.Value, Rounding);
                InterdictionResult[] heuristics = await Task.WhenAll(
                    level.GreedyAsync(count, starts),
                    level.GraspAsync(count, starts)
                );
                foreach ((string method, InterdictionResult result) in ((string[])["RG", "MSG-SAS"]).Zip(heuristics))
                {
                    searched.Number(
                        MethodsTable(count),
                        $"{level.Name}: gap of {method}, %",
                        Shortfall(result.Best[0].Value, optimum.Value),
                        Rounding
                    );
                    closures.Add(Row(level, count, method, result.Best[0], optimum, Names.Of(result.Status)));
                }
            }

            if (!setup.IsQuick || level.Name == Heavy)
                protection.AddRange(await ComparePoliciesAsync(level, mostProtected, starts, searched, book));
        }
    }

    private static Cell[] Row(
        ClosureTrials level,
        int count,
        string choice,
        ClosureOutcome outcome,
        ClosureOutcome worst,
        string? status
    ) =>
        [
            level.Name,
            count,
            choice,
            level.Ids(outcome.Closure.Links),
            outcome.Value,
            Shortfall(outcome.Value, worst.Value),
            status,
        ];

    private static string Links(ClosureTrials level, IEnumerable<int> links) =>
        level.Ids(links) switch
        {
            "" => "none",
            var ids => $"link{(ids.Contains(' ') ? "s" : "")} {ids}",
        };

    // Null if the network lacks one of the links that a published text names.
    private static int[]? Named(Network network, string published) =>
        published.Split(' ').Skip(1).Select(network.FindLink).ToArray() is var links && !links.Contains(null)
            ? [.. links.OfType<int>()]
            : null;

    private static async Task CompareRankingsAsync(ClosureTrials level, Scorecard card, Notebook book)
    {
        foreach (
            (string name, RankMetric metric) in ((string, RankMetric)[])
                [("IMP", RankMetric.Importance), ("NRI", RankMetric.Nri)]
        )
        {
            RankResult ranking = await book.RunAsync(
                name,
                context => RankAnalysis.RunAsync(level.Model, new RankOptions { Metrics = [metric] }, context),
                found => (found.Status, found.Warnings)
            );
            double[] scores = [.. ranking.Links.Select(link => link.Scores[0] ?? double.MaxValue)];

            // The places from 1 that the link shares with those of the same score.
            int[] Places(int link) =>
                ranking.Links.Select(one => one.Link).ToList().IndexOf(link) is var own
                    ?
                    [
                        .. Enumerable
                            .Range(1, scores.Length)
                            .Where(place => Math.Abs(scores[place - 1] - scores[own]) <= 1e-9 * Math.Abs(scores[own])),
                    ]
                    : [];
            static string Span(int[] places) => places is [int only] ? $"{only}" : $"{places[0]} to {places[^1]}";
            for (int place = 1; place <= Math.Min(8, scores.Length); place++)
            {
                string item = $"{name}, place {place}";
                int[]? theirs = Named(level.Model.Network, card.Find("Table 7", item)!.Value) is [int link]
                    ? Places(link)
                    : null;
                card.Text(
                    "Table 7",
                    item,
                    Links(level, [ranking.Links[place - 1].Link]),
                    "the same link, or a tie",
                    _ => theirs?.Contains(place) == true,
                    theirs is null ? null : $"The paper's link has place {Span(theirs)} here."
                );
            }

            string ofSixty = $"place of link 60 by {name}";
            if (
                level.Model.Network.FindLink("60") is { } sixty
                && Places(sixty) is var shared
                && (int)card.Find("Section 5.2", ofSixty)!.Number!.Value is var stated
                && stated <= scores.Length
            )
            {
                card.Text(
                    "Section 5.2",
                    ofSixty,
                    Span(shared),
                    "the same place, or a tie",
                    _ => shared.Contains(stated),
                    $"Its score is {Figure(scores[shared[0] - 1])}, and that of the link in the paper's place {Figure(scores[stated - 1])}."
                );
            }
        }
    }

    private static async Task CompareClosuresAsync(
        ClosureTrials level,
        InterdictionResult[] worst,
        Scorecard card,
        Notebook book
    )
    {
        foreach ((int index, InterdictionResult result) in worst.Index())
        {
            string item = $"UEIM, R = {index + 1}";
            string ours = Links(level, result.Best[0].Closure.Links),
                published = card.Find("Table 7", item)!.Value;
            string evidence =
                $"Ours gives a total travel time of {Figure(Math.Round(result.Best[0].Value))}, and is {(result.Status == ResultStatus.Optimal ? "proven the worst" : "not proven the worst")}.";
            if (ours != published && Named(level.Model.Network, published) is { } links)
            {
                AssignResult theirs = await book.RunAsync(
                    item,
                    context =>
                        AssignAnalysis.RunAsync(
                            level.Model,
                            new AssignOptions { ClosedLinks = links },
                            context with
                            {
                                TimeLimit = CancellationToken.None,
                            }
                        ),
                    found => (found.Status, [])
                );
                evidence += $" The paper's closure gives {Figure(Math.Round(theirs.Summary.TotalTravelTime))}.";
            }

            card.Text("Table 7", item, ours, evidence);
        }
    }

    private static List<MapState> CompareMaps(ClosureTrials level, InterdictionResult[] worst, Scorecard card)
    {
        var states = new List<MapState>();
        foreach (int count in ((int[])[2, 4]).Where(count => count <= worst.Length))
        {
            (AssignResult after, Closure closure) = (worst[count - 1].Damaged, worst[count - 1].Best[0].Closure);
            card.Text("Figure 3", $"{level.Name}: worst closure, R = {count}", Links(level, closure.Links));
            states.Add(
                MapState.Of($"{level.Name}, {count} closed", after, LinkMark.All(closure.Links, MarkKind.Closed))
            );
            if (count == 2)
            {
                IEnumerable<int> byLoad = Enumerable
                    .Range(0, after.Flows.Length)
                    .Where(link => after.Capacities[link] > 0)
                    .OrderByDescending(link => after.Flows[link] / after.Capacities[link]);
                card.Text(
                    "Figure 3",
                    $"{level.Name}: most congested link, R = 2",
                    Links(level, byLoad.Take(1)),
                    "By volume / capacity."
                );
            }
        }

        return states;
    }

    private static void CompareErrors(ClosureTrials level, RankingComparison[] rows, Scorecard card, Notebook book)
    {
        book.Show(
            "Figure 4",
            RankingChart(
                $"rankings_{level.Name.ToLowerInvariant()}",
                $"What rankings miss on {level.Name}",
                RankingErrors(level.Name, rows)
            )
        );
        if (rows is [_, { ByImportance: { } top } second, ..])
        {
            card.Number(
                "Figure 4",
                $"{level.Name}: gap of IMP at R = 2, %",
                Shortfall(top.Value, second.Found.Value),
                Points(5),
                "The paper gives only a rough figure."
            );
        }

        double[] factors =
        [
            .. from row in rows.Skip(MostProven)
            from ranked in (ClosureOutcome?[])[row.ByNri, row.ByImportance]
            where ranked?.Value > 0
            select row.Found.Value / ranked!.Value,
        ];
        if (factors.Length > 0)
        {
            card.Claim(
                "Figure 4",
                $"{level.Name}: for R above 4, rankings are an order of magnitude short",
                factors.Min() >= 10,
                "a factor of 10 or more, for both rankings and each R",
                $"The factors range from {Figure(Math.Round(factors.Min(), 1))} to {Figure(Math.Round(factors.Max(), 1))}."
            );
        }
    }

    private static async Task<IEnumerable<Cell[]>> ComparePoliciesAsync(
        ClosureTrials level,
        int most,
        int starts,
        Scorecard card,
        Notebook book
    )
    {
        (string Name, FortificationMethod Method)[] policies =
            most > 1 ? [.. Policies, ("netres fortify", FortificationMethod.Grasp)] : Policies;
        FortificationResult[] results = await Task.WhenAll(
            policies.Select(policy => level.ProtectAsync(policy.Method, most, starts))
        );
        book.Show(
            "Figure 6",
            new XyChart(
                $"policies_{level.Name.ToLowerInvariant()}",
                $"Policies against three closures on {level.Name}",
                new Axis("Links protected"),
                new Axis("Fall of the worst case found, %"),
                [
                    .. policies.Zip(results, (policy, result) =>
                        new Series(
                            policy.Name,
                            [.. result.Steps.Select(step => new ChartPoint(step.Count, Reduction(result, step.Count)))]
                        )
                    ),
                ]
            )
            {
                Caption =
                    most > 1
                        ? "The last line, which the paper leaves as future work, is the best plan against the closures that GRASP finds."
                        : null,
            }
        );

        double[] peaks = [.. results.Select(result => result.Steps.Max(step => Reduction(result, step.Count)))];
        card.Number(
            "Figure 6",
            $"{level.Name}: largest fall under NRI-P, %",
            peaks[0],
            Rounding,
            "NRI-P follows the NRI ranking; see Table 7."
        );
        card.Number("Figure 6", $"{level.Name}: largest fall under UEIM-P2, %", peaks[2], Rounding);
        card.Claim(
            "Figure 6",
            $"{level.Name}: UEIM-P2 beats NRI-P and UEIM-P1",
            peaks[2] > Math.Max(peaks[0], peaks[1]),
            "by the largest fall",
            $"The falls are {string.Join(", ", policies.Zip(peaks, (policy, peak) => $"{Figure(Math.Round(peak, 1))}% for {policy.Name}"))}."
        );
        if (level.Name == Heavy && results[0].Steps.Length > 3)
        {
            card.Text(
                "Section 5.3",
                "NRI-P's plan of three",
                Links(level, results[0].Steps[3].Protected),
                "NRI-P follows the NRI ranking; see Table 7."
            );
        }

        return policies
            .Zip(results)
            .SelectMany(run =>
                run.Second.Steps.Select(step =>
                    (Cell[])
                        [
                            level.Name,
                            run.First.Name,
                            step.Count,
                            level.Ids(step.Protected),
                            level.Ids(step.Worst.Closure.Links),
                            step.Worst.Value,
                            Reduction(run.Second, step.Count),
                        ]
                )
            );
    }
}
