using NetResilience.Analyses.Ranking;
using NetResilience.Analyses.Robustness;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Sections;
using static NetResilience.Reports.Names;

namespace NetResilience.Studies;

internal sealed record RobustnessStudy()
    : Study(
        "sioux-falls-robustness",
        "Nagurney and Qiang's slides",
        "what a uniform loss of capacity costs, with selfish and with optimal routes"
    )
{
    // Indices that are closer than this share count as equal.
    private const double Noise = 1e-6;
    private const string WithinNoise = "at every retention, to 1e-6 of the index";

    private static readonly double[] Powers = [1, 2, 3, 4];

    // The slides' theorems are of any parallel links. These numbers are ours; every link carries traffic at every retention.
    private const double ParallelK = 0.15,
        ParallelTrips = 400;
    private static readonly double[] ParallelCapacities = [20, 30, 50];

    public override bool UsesSeed => false;

    public override string UsualNetwork(bool isQuick) => SiouxFalls.Name;

    public override async Task RunAsync(StudySetup setup, Notebook book)
    {
        string? obstacle = SiouxFalls.Obstacle(setup.Model);
        book.Remarks.Add(obstacle ?? "The network is TNTP's Sioux Falls, as in the slides.");
        book.Remarks.Add(
            "Only the slides' text was at hand, so what it says of their charts is tested, at retentions of 0.1 to 0.9 and powers of 1 to 4."
        );
        if (setup.IsQuick)
        {
            book.Remarks.Add(
                "Reduced form: the large network only with powers 1 and 2, and without the ranking of its links."
            );
        }

        RobustnessRow[] rows = await IndicesAsync(
            book,
            "network",
            setup.Model,
            setup.IsQuick ? Powers[..2] : Powers,
            obstacle is null ? "Sioux Falls" : "the large network"
        );
        Scorecard card = book.Card.Barred(obstacle);
        card.Text(
            "Sioux Falls",
            "nodes, links, pairs",
            $"{setup.Model.Network.Nodes.Length}, {setup.Model.Network.Links.Length}, {setup.Model.Demand.Pairs.Length}"
        );
        foreach (IGrouping<double?, RobustnessRow> ofPower in rows.GroupBy(row => row.Power))
        {
            RobustnessRow[] exceptions = Exceptions(ofPower);
            if (ofPower.Key == 2)
            {
                bool holds =
                    exceptions.Length > 0
                    && exceptions.All(row => row.Retention is >= 0.5 and <= 0.9)
                    && exceptions.Count(row => row.Retention is > 0.5 and < 0.9) == 3;
                card.Claim(
                    "Sioux Falls",
                    "power 2: more robust under SO between retentions 0.5 and 0.9",
                    holds,
                    "at 0.6 to 0.8, and at none below 0.5",
                    Describe(exceptions)
                );
            }
            else
            {
                card.Claim(
                    "Sioux Falls",
                    $"power {ofPower.Key}: more robust under UE",
                    exceptions.Length == 0,
                    WithinNoise,
                    Describe(exceptions)
                );
            }
        }

        RobustnessRow[] example = await IndicesAsync(
            book,
            "example_1",
            Small(
                1,
                [(0, 1, 10, 100), (1, 2, 10, 50), (1, 3, 10, 60), (0, 2, 10, 10), (0, 3, 10, 20)],
                new(0, 2, 10),
                new(0, 3, 20)
            ),
            Powers,
            "Example 1"
        );
        book.Card.Claim(
            "Example 1",
            "more robust under UE",
            Exceptions(example).Length == 0,
            WithinNoise,
            Describe(Exceptions(example))
        );
        RobustnessRow[] braess = await IndicesAsync(
            book,
            "braess",
            Small(
                1,
                [(0, 1, 1, 20), (0, 2, 50, 50), (1, 3, 50, 50), (2, 3, 1, 20), (1, 2, 10, 100)],
                new TripPair(0, 3, 110)
            ),
            Powers,
            "the Braess example"
        );
        await TestTheoremsAsync(book, [.. obstacle is null ? rows : [], .. example, .. braess]);
        if (setup.IsQuick)
            return;

        var options = new RankOptions { Metrics = [RankMetric.Efficiency] };
        RankResult ranking = await book.RunAsync(
            "efficiency",
            context => RankAnalysis.RunAsync(setup.Model, options, context),
            found => (found.Status, found.Warnings)
        );
        Report part = RankReport.Of(setup.Model, options, ranking);
        book.Include("efficiency", part);
        book.Map = part.Map;
    }

    private static async Task TestTheoremsAsync(Notebook book, RobustnessRow[] others)
    {
        async Task<RobustnessRow[]> Parallel(string name, double[] times, double[] powers) =>
            await IndicesAsync(
                book,
                name,
                Small(
                    ParallelK,
                    [.. times.Zip(ParallelCapacities, (time, capacity) => (0, 1, time, capacity))],
                    new TripPair(0, 1, ParallelTrips)
                ),
                powers,
                null
            );
        RobustnessRow[] equal = await Parallel("parallel_equal", [10, 10, 10], Powers),
            linear = await Parallel("parallel_linear", [10, 11, 12], [1]);
        void Holds(
            string exhibit,
            string item,
            RobustnessRow[] rows,
            Func<RobustnessRow, double> excess,
            string where
        ) =>
            book.Card.Claim(
                exhibit,
                item,
                rows.Max(excess) <= Noise,
                WithinNoise,
                $"Tried in {rows.Length} cases, on {where}."
            );
        static double Bound(RobustnessRow row) => 100 * (1 / PortableMath.Pow(row.Retention, row.Power!.Value) - 1);
        static double Formula(RobustnessRow row)
        {
            (double kept, double load) = (row.Retention * ParallelCapacities.Sum(), ParallelK * ParallelTrips);
            return 100 * ((kept + load) / (kept + row.Retention * load) - 1);
        }

        const string ThreeLinks = "three parallel links";
        Holds(
            "Theorems I",
            "parallel links with equal free-flow times have equal indices",
            equal,
            row => Math.Abs(row.IndexRatio!.Value - 1),
            ThreeLinks
        );
        Holds(
            "Theorems I",
            "the SO index keeps below its bound",
            [.. others, .. equal, .. linear],
            row => row.SoIndexPercent!.Value / Bound(row) - 1,
            "the slides' networks and parallel links"
        );
        Holds(
            "Theorems II",
            "the UE index follows equation 17",
            linear,
            row => Math.Abs(row.UeIndexPercent!.Value / Formula(row) - 1),
            ThreeLinks
        );
        Holds(
            "Theorems II",
            "the UE index keeps below its bound",
            linear,
            row => row.UeIndexPercent!.Value / Bound(row) - 1,
            ThreeLinks
        );
    }

    /// <param name="exhibit">Null for no chart.</param>
    private static async Task<RobustnessRow[]> IndicesAsync(
        Notebook book,
        string name,
        TrafficModel model,
        double[] powers,
        string? exhibit
    )
    {
        RobustnessResult result = await book.RunAsync(
            name.Replace('_', ' '),
            context => RobustnessAnalysis.RunAsync(model, new RobustnessOptions { Powers = powers }, context),
            found => (found.Status, found.Warnings)
        );
        Report part = RobustnessReport.Of(result);
        book.Include(name, part);
        if (exhibit is not null && part.Charts.Single(chart => chart.Name == "index_ratio") is XyChart ratio)
        {
            Axis axis = ratio.Y with { IsLogarithmic = result.Rows.Any(row => row.IndexRatio > 100) };
            book.Show(
                $"the chart for {exhibit}",
                ratio with
                {
                    Name = $"{name}_ratio",
                    Title = $"{ratio.Title} for {exhibit}",
                    Y = axis,
                }
            );
        }

        return [.. result.Rows];
    }

    private static RobustnessRow[] Exceptions(IEnumerable<RobustnessRow> rows) =>
        [.. rows.Where(row => row.IndexRatio < 1 - Noise).OrderBy(row => row.Power).ThenBy(row => row.Retention)];

    private static string Describe(RobustnessRow[] exceptions) =>
        exceptions.Length == 0
            ? "The SO index is never the lower."
            : $"The SO index is the lower, by up to {Figure(Math.Round(100 * (1 - exceptions.Min(row => row.IndexRatio!.Value)), 2))}%, "
                + string.Join(
                    ", and ",
                    exceptions
                        .GroupBy(row => row.Power)
                        .Select(rows =>
                            $"with power {rows.Key} at {string.Join(", ", rows.Select(row => row.Retention))}"
                        )
                )
                + ".";

    /// <summary>Links that cost time × (1 + k (flow / capacity)^power), between nodes counted from 0.</summary>
    private static TrafficModel Small(
        double k,
        (int From, int To, double Time, double Capacity)[] links,
        params TripPair[] trips
    ) =>
        new(
            new Network(
                Enumerable.Range(1, links.Max(link => link.To) + 1).Select(node => new Node($"{node}")),
                links.Select(
                    (link, index) =>
                        new Link(
                            $"{(char)('a' + index)}",
                            link.From,
                            link.To,
                            link.Capacity,
                            DelayFunction.Bpr(link.Time, k)
                        )
                )
            ),
            new Demand(trips)
        );
}
