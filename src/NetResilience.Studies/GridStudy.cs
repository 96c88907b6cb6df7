using MathNet.Numerics.Statistics;
using NetResilience.Analyses;
using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using static NetResilience.Studies.ClosureTrials;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

internal sealed record GridStudy()
    : Study(
        "grid-interdiction",
        ClosureTrials.Paper,
        "how well heuristics find the worst closures of grids and of Berlin"
    )
{
    private const string OtherDraws = "The paper's random grids are not given; ours are other draws.";
    private const string Berlin = "Berlin";

    // No proof is sought on the large networks.
    private const double LargeGap = 1e-5;

    private static readonly Effort Full = new(
        Sides: [4, 5, 6],
        Draws: 4,
        MostClosures: 4,
        Starts: UsualStarts,
        Seeds: 5,
        LargeSides: [8, 10],
        LargeStarts: 12,
        MostProtected: 4
    );
    private static readonly Effort Quick = new(
        Sides: [4],
        Draws: 1,
        MostClosures: 2,
        Starts: 50,
        Seeds: 2,
        LargeSides: [],
        LargeStarts: 12,
        MostProtected: 1
    );

    // The reduced form needs no download: it passes over this network unless the user gave it.
    public override string UsualNetwork(bool isQuick) => isQuick ? "braess" : "berlin-tiergarten";

    public override async Task RunAsync(StudySetup setup, Notebook book)
    {
        Effort effort = setup.IsQuick ? Quick : Full;
        book.Remarks.Add($"{OtherDraws} So our figures on grids reproduce nothing, however close they are.");
        book.Remarks.Add(
            setup.IsQuick
                ? $"Reduced form: two grids of 16 nodes, two closures, {effort.Starts} starts and {effort.Seeds} seeds, and no larger grid."
                : $"Less effort than the paper: for four closures, one grid of each family and {effort.Starts} starts, not four and 5,000; for Figure 2, {effort.Seeds} seeds, not 50, on the grids of 16 nodes; "
                    + $"on the large networks, {effort.LargeStarts} starts, a gap of {Names.Figure(LargeGap)} and up to {effort.MostProtected} protected links, not 8. Optima are proven by branch and bound, in place of enumeration."
        );
        book.Remarks.Add("Our GRASP adds a second kind of start and more swaps to the paper's MSG-SAS.");
        if (setup.IsUsersNetwork || !setup.IsQuick)
        {
            book.Remarks.Add(
                setup.IsUsersNetwork
                    ? "The network given takes Berlin's place."
                    : "Berlin is TNTP's Berlin-Tiergarten, which has the size that the paper gives, with its trips unscaled."
            );
        }

        // The heavy form of a grid has the same links and more trips.
        ClosureTrials Grid(int side, int draw, string level, string name) =>
            new(
                name,
                BuiltInNetworks.Find(
                    $"grid-{side}{level}",
                    new SeededRandom(setup.Seed, 100 * side + draw).Next(int.MaxValue)
                )!,
                book,
                setup.Seed
            );
        string[] levels = ["", "h"];
        (int Side, int Draw, ClosureTrials Trials)[] grids =
        [
            .. from level in levels
            from side in effort.Sides
            from draw in Enumerable.Range(1, effort.Draws)
            select (side, draw, Grid(side, draw, level, $"{side * side}-{draw}{level}")),
        ];
        Scorecard drawn = book.Card.Barred(OtherDraws);
        foreach ((int side, _, ClosureTrials trials) in grids.DistinctBy(grid => grid.Side))
            trials.Describe(drawn, $"{side * side}-x");

        List<Gaps> gaps = [];
        book.Tables.Add(
            new ResultTable(
                "methods",
                ["network", "closures", "links", "total_travel_time", "status", "rg_gap_percent", "grasp_gap_percent"],
                gaps.Select(row =>
                    (Cell[])
                        [
                            row.Trials.Name,
                            row.Closures,
                            row.Trials.Ids(row.Worst.Closure.Links),
                            row.Worst.Value,
                            Names.Of(row.Status),
                            row.Greedy,
                            row.Grasp,
                        ]
                )
            )
        );
        for (int closures = 2; closures <= effort.MostClosures; closures++)
        {
            Gaps[] rows = await Task.WhenAll(
                grids
                    .Where(grid => closures < 4 || grid.Draw == 1)
                    .Select(grid => GapsAsync(grid.Trials, closures, effort.Starts))
            );
            gaps.AddRange(rows);
            CompareGaps(closures, rows, drawn, book);
        }

        await VarySeedsAsync(
            [
                .. gaps.Where(row =>
                    row.Closures < 4 && grids.Any(grid => grid.Side == effort.Sides[0] && grid.Trials == row.Trials)
                ),
            ],
            effort,
            drawn,
            book
        );

        var large = new LargeNetworks(effort, book);
        foreach ((int side, string level) in from side in effort.LargeSides from level in levels select (side, level))
        {
            ClosureTrials trials = Grid(side, 1, level, $"{side * side}{level}");
            if (level is "")
                trials.Describe(drawn, $"{side * side}-x");
            await large.RunAsync(trials, trials.Name, drawn);
        }

        if (setup.IsUsersNetwork || !setup.IsQuick)
        {
            var trials = new ClosureTrials(setup.IsUsersNetwork ? "given" : Berlin, setup.Model, book, setup.Seed);
            Scorecard card = book.Card.Barred(setup.IsUsersNetwork ? "The network given stands in for Berlin." : null);
            trials.Describe(card, Berlin);
            await large.RunAsync(
                trials,
                Berlin,
                card.Barred(
                    "Both are of single random searches, ours with far fewer starts, and the paper does not say how it scales Berlin's trips."
                )
            );
        }

        if (!setup.IsQuick)
            book.Card.Skip("Table 8", "Not rerun: eight protected links take too long.");
    }

    private static async Task<Gaps> GapsAsync(ClosureTrials trials, int closures, int starts)
    {
        InterdictionResult[] results = await Task.WhenAll(
            trials.ExactAsync(closures),
            trials.GreedyAsync(closures, starts),
            trials.GraspAsync(closures, starts)
        );
        ClosureOutcome worst = results[0].Best[0];
        return new Gaps(
            trials,
            closures,
            worst,
            results[0].Status,
            Shortfall(results[1].Best[0].Value, worst.Value),
            Shortfall(results[2].Best[0].Value, worst.Value)
        );
    }

    private static void CompareGaps(int closures, Gaps[] rows, Scorecard card, Notebook book)
    {
        Sample[] methods =
        [
            new("RG", [.. rows.Select(row => row.Greedy)]),
            new("MSG-SAS", [.. rows.Select(row => row.Grasp)]),
        ];
        foreach (Sample method in methods)
        {
            string evidence =
                $"Ours found the optimum on {method.Values.Count(gap => gap == 0)} of {rows.Length} grids.";
            card.Number(
                MethodsTable(closures),
                $"mean gap of {method.Name}, %",
                method.Values.Average(),
                Rounding,
                evidence
            );
            card.Number(MethodsTable(closures), $"largest gap of {method.Name}, %", method.Values.Max(), Rounding);
        }

        book.Show(
            MethodsTable(closures),
            new BoxPlot(
                $"gaps_{closures}",
                $"Gaps over {rows.Length} grids, with {closures} closures",
                new Axis("Shortfall, % of the optimum"),
                [methods[0], methods[1] with { Name = "Our GRASP" }]
            )
        );
    }

    private static async Task VarySeedsAsync(Gaps[] cases, Effort effort, Scorecard card, Notebook book)
    {
        var series = new List<Series>();
        foreach (IGrouping<int, Gaps> same in cases.GroupBy(row => row.Closures))
        {
            async Task<double> GapAsync(Gaps row, int offset) =>
                offset == 0
                    ? row.Grasp
                    : Shortfall(
                        (
                            await (row.Trials with { Seed = row.Trials.Seed + offset }).GraspAsync(
                                row.Closures,
                                effort.Starts
                            )
                        )
                            .Best[0]
                            .Value,
                        row.Worst.Value
                    );
            double[] means = await Task.WhenAll(
                Enumerable
                    .Range(0, effort.Seeds)
                    .Select(async offset => (await Task.WhenAll(same.Select(row => GapAsync(row, offset)))).Average())
            );
            card.Number(
                "Figure 2",
                $"R = {same.Key}: standard deviation of MSG-SAS's mean gap, %",
                means.StandardDeviation(),
                Rounding,
                $"Our largest mean gap is {Names.Figure(means.Max())}%."
            );
            series.Add(
                new Series($"R = {same.Key}", [.. means.Select((mean, offset) => new ChartPoint(offset + 1, mean))])
            );
        }

        book.Show(
            "Figure 2",
            new XyChart(
                "seeds",
                "GRASP's mean gap under other seeds",
                new Axis("Run"),
                new Axis("Shortfall, % of the optimum"),
                series
            )
        );
    }

    private sealed record Effort(
        int[] Sides,
        int Draws,
        int MostClosures,
        int Starts,
        int Seeds,
        int[] LargeSides,
        int LargeStarts,
        int MostProtected
    );

    /// <summary>The optimum of one grid, and by how many per cent the heuristics miss it.</summary>
    private sealed record Gaps(
        ClosureTrials Trials,
        int Closures,
        ClosureOutcome Worst,
        ResultStatus Status,
        double Greedy,
        double Grasp
    );

    /// <summary>Tables 6 and 8 and Figure 5, a network at a time.</summary>
    private sealed class LargeNetworks(Effort effort, Notebook book)
    {
        private readonly List<Cell[]> _searches = [],
            _policies = [];

        /// <param name="column">The network's name in the paper.</param>
        public async Task RunAsync(ClosureTrials trials, string column, Scorecard card)
        {
            trials = trials with { Gap = LargeGap };
            InterdictionResult[] found = await Task.WhenAll(
                trials.GreedyAsync(effort.MostClosures, effort.LargeStarts),
                trials.GraspAsync(effort.MostClosures, effort.LargeStarts, withRankings: true)
            );
            FortificationResult[] plans = await Task.WhenAll(
                Policies.Select(policy => trials.ProtectAsync(policy.Method, effort.MostProtected, effort.LargeStarts))
            );
            if (_searches.Count == 0)
            {
                book.Tables.Add(
                    new ResultTable(
                        "large_networks",
                        [
                            "network",
                            "closures",
                            "links",
                            "total_travel_time",
                            "rg_total_travel_time",
                            "above_rg_percent",
                        ],
                        _searches
                    )
                );
                book.Tables.Add(
                    new ResultTable(
                        "protection",
                        ["network", "policy", "protected_count", "protected", "total_travel_time", "reduction_percent"],
                        _policies
                    )
                );
            }

            (ClosureOutcome greedy, ClosureOutcome grasp) = (found[0].Best[0], found[1].Best[0]);
            double gain = 0 - Shortfall(grasp.Value, greedy.Value);
            _searches.Add([
                trials.Name,
                effort.MostClosures,
                trials.Ids(grasp.Closure.Links),
                grasp.Value,
                greedy.Value,
                gain,
            ]);
            if (effort == Full)
                card.Number("Table 6", $"{column}: MSG-SAS above RG, %", gain, Rounding);
            book.Show(
                "Figure 5",
                RankingChart(
                    $"rankings_{trials.Name.ToLowerInvariant()}",
                    $"What rankings miss on network {trials.Name}",
                    RankingErrors(trials.Name, found[1].Comparison)
                )
            );
            foreach (((string policy, _), FortificationResult result) in Policies.Zip(plans))
            {
                _policies.AddRange(
                    result.Steps.Select(step =>
                        (Cell[])
                            [
                                trials.Name,
                                policy,
                                step.Count,
                                trials.Ids(step.Protected),
                                step.Worst.Value,
                                Reduction(result, step.Count),
                            ]
                    )
                );
                foreach (int count in ((int[])[1, 4, 8]).Where(count => count <= effort.MostProtected))
                {
                    card.Number(
                        "Table 8",
                        $"{column}: fall under {policy}, Q = {count}, %",
                        Reduction(result, count),
                        Rounding
                    );
                }
            }
        }
    }
}
