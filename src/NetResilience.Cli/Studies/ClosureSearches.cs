using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Charts;

namespace NetResilience.Cli.Studies;

/// <summary>One network of Starita and Scaparra (2020), and the searches that their experiments run on it.</summary>
/// <param name="Name">In the paper's style, such as 16-1h.</param>
internal sealed record ClosureTrials(string Name, TrafficModel Model, Notebook Book, long Seed)
{
    public const string Paper = "Starita and Scaparra (2020)";

    /// <summary>The paper's for up to three closures; for more it takes ten times as many.</summary>
    public const int UsualStarts = 500;

    /// <summary>The closures that every plan of protection faces.</summary>
    private const int ClosuresAgainstPlans = 3;

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public static (string Name, FortificationMethod Method)[] Policies { get; } =
    [("NRI-P", FortificationMethod.Nri), ("UEIM-P1", FortificationMethod.P1), ("UEIM-P2", FortificationMethod.P2)];

    /// <summary>The table of the paper that compares the methods at this number of closures.</summary>
    public static string MethodsTable(int closures) => $"Table {closures + 1}";

    /// <summary>By how many per cent a value is below another. Less than the error of the equilibria is nothing.</summary>
    public static double Shortfall(double value, double of) =>
        of > 0 && Math.Abs(1 - value / of) > 1e-8 ? 100 * (1 - value / of) : 0;

    /// <summary>The fall of the worst case with so many links protected.</summary>
    public static double Reduction(FortificationResult result, int protect) =>
        Shortfall(result.Steps[Math.Min(protect, result.Steps.Length - 1)].Worst.Value, result.Steps[0].Worst.Value);

    /// <summary>What closing the top of each ranking falls short of the worst closure found.</summary>
    public static IEnumerable<Series> RankingErrors(string network, IReadOnlyList<RankingComparison> rows) =>
        from ranking in ((string Name, Func<RankingComparison, ClosureOutcome?> Top, SeriesStyle Style)[])
            [("NRI", row => row.ByNri, SeriesStyle.Line), ("IMP", row => row.ByImportance, SeriesStyle.DashedLine)]
        select new Series(
            $"{ranking.Name}, {network}",
            [
                .. rows.Where(row => ranking.Top(row) is not null)
                    .Select(row => new ChartPoint(row.Closures, Shortfall(ranking.Top(row)!.Value, row.Found.Value))),
            ],
            ranking.Style
        );

    public static XyChart RankingChart(string name, string title, IEnumerable<Series> series) =>
        new(
            name,
            title,
            new Axis("Links closed"),
            new Axis("Shortfall, % of the worst found"),
            [.. series.Where(one => one.Points.Count > 0)]
        );

    public string Ids(IEnumerable<int> links) => string.Join(' ', links.Select(link => Model.Network.Links[link].Id));

    public Task<InterdictionResult> ExactAsync(int closures) =>
        SearchAsync(
            new InterdictionOptions(closures) { Method = InterdictionMethod.Exact, CompareWithRankings = false }
        );

    public Task<InterdictionResult> GraspAsync(int closures, int starts, bool withRankings = false) =>
        SearchAsync(new InterdictionOptions(closures) { Starts = starts, CompareWithRankings = withRankings });

    /// <summary>RG, with as many equilibria as the paper's GRASP needs for these starts.</summary>
    public Task<InterdictionResult> GreedyAsync(int closures, int graspStarts) =>
        SearchAsync(
            new InterdictionOptions(closures)
            {
                Method = InterdictionMethod.Greedy,
                Starts = (int)
                    Math.Ceiling(graspStarts * (closures + 1.0) / (1 + (closures - 1.0) * Model.Network.Links.Length)),
                CompareWithRankings = false,
            }
        );

    public Task<FortificationResult> ProtectAsync(FortificationMethod method, int most, int starts) =>
        Book.RunAsync(
            $"{Name}, policy {Names.Of(method)}",
            context =>
                FortificationAnalysis.RunAsync(
                    Model,
                    new FortificationOptions(ClosuresAgainstPlans, most)
                    {
                        Method = method,
                        Starts = starts,
                        Keep = 1,
                        Seed = Seed,
                        Gap = Gap,
                    },
                    context
                ),
            found => (found.Status, found.Warnings)
        );

    /// <summary>Enters the network's row of Table 2.</summary>
    public void Describe(Scorecard card, string row)
    {
        Network network = Model.Network;
        int[] zones =
        [
            .. Model.Demand.Pairs.SelectMany(pair => (int[])[pair.Origin, pair.Destination]).Distinct().Order(),
        ];
        card.Text(
            "Table 2",
            $"{row}: nodes, links, zones, pairs of zones",
            $"{network.Nodes.Length}, {network.Links.Length}, {zones.Length}, {zones.Length * (zones.Length - 1L)}"
        );

        var times = new FreeFlowTimes(network);
        double[] trips =
        [
            .. zones
                .SelectMany(origin =>
                    times.From(origin).ToArray() is var to
                        ? zones.Where(zone => zone != origin).Select(zone => to[zone])
                        : []
                )
                .Where(double.IsFinite),
        ];
        card.Number(
            "Table 2",
            $"{row}: mean shortest path",
            trips.Sum() / trips.Length,
            Tolerances.Rounding,
            "Ours is in free-flow time, between zones; the paper does not say."
        );

        ILookup<int, int> next = network.Links.ToLookup(link => link.From, link => link.To);
        bool[] closes =
        [
            .. from link in network.Links
            from third in next[link.To]
            where third != link.From
            select next[third].Contains(link.From),
        ];
        card.Number(
            "Table 2",
            $"{row}: transitivity",
            closes.Count(loop => loop) / (double)closes.Length,
            Tolerances.Rounding,
            "Ours is the share of two-link paths that a third link closes to a loop."
        );
    }

    private Task<InterdictionResult> SearchAsync(InterdictionOptions options) =>
        Book.RunAsync(
            $"{Name}, {options.Closures} closed, {Names.Of(options.Method)}",
            context => InterdictionAnalysis.RunAsync(Model, options with { Keep = 1, Seed = Seed, Gap = Gap }, context),
            found => (found.Status, found.Warnings)
        );
}
