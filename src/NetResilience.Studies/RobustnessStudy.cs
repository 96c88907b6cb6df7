using NetResilience.Analyses.Ranking;
using NetResilience.Analyses.Robustness;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Sections;
using static NetResilience.Reports.Names;
using static NetResilience.Studies.RobustnessNetworks;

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

    public override bool UsesSeed => false;

    public override string UsualNetwork(bool isQuick) => SiouxFalls.Name;

    public override async Task RunAsync(StudySetup setup, StudyRun run)
    {
        string? mismatch = SiouxFalls.Mismatch(setup.Model);
        run.Remarks.AddRange(Remarks(setup, mismatch));

        double[] powers = setup.IsQuick ? Powers[..2] : Powers;
        string title = mismatch is null ? "Sioux Falls" : "the large network";
        RobustnessRow[] large = await IndicesAsync(run, "network", setup.Model, powers, title);
        CompareSiouxFalls(setup.Model, large, run.Comparisons.WithoutVerdicts(mismatch));

        RobustnessRow[] example = await IndicesAsync(run, "example_1", Example1(), Powers, "Example 1");
        CompareUeWithSo("Example 1", "more robust under UE", example, run.Comparisons);
        RobustnessRow[] braess = await IndicesAsync(run, "braess", Braess(), Powers, "the Braess example");

        RobustnessRow[] siouxFalls = mismatch is null ? large : [];
        await TestTheoremsAsync(run, [.. siouxFalls, .. example, .. braess]);
        if (!setup.IsQuick)
            await RankByEfficiencyAsync(setup.Model, run);
    }

    private static IEnumerable<string> Remarks(StudySetup setup, string? mismatch)
    {
        yield return mismatch ?? "The network is TNTP's Sioux Falls, as in the slides.";
        yield return "Only the slides' text was at hand, so what it says of their charts is tested, "
            + "at retentions of 0.1 to 0.9 and powers of 1 to 4.";
        if (setup.IsQuick)
        {
            yield return "Reduced form: the large network only with powers 1 and 2, "
                + "and without the ranking of its links.";
        }
    }

    private static void CompareSiouxFalls(TrafficModel model, RobustnessRow[] rows, ComparisonTable table)
    {
        string size = $"{model.Network.Nodes.Length}, {model.Network.Links.Length}, {model.Demand.Pairs.Length}";
        table.AddText("Sioux Falls", "nodes, links, pairs", size);
        foreach (IGrouping<double?, RobustnessRow> ofPower in rows.GroupBy(row => row.Power))
        {
            if (ofPower.Key == 2)
                ComparePowerTwo(ofPower, table);
            else
                CompareUeWithSo("Sioux Falls", $"power {ofPower.Key}: more robust under UE", ofPower, table);
        }
    }

    private static void CompareUeWithSo(
        string exhibit,
        string item,
        IEnumerable<RobustnessRow> rows,
        ComparisonTable table
    )
    {
        RobustnessRow[] exceptions = MoreRobustUnderSo(rows);
        table.AddClaim(exhibit, item, exceptions.Length == 0, WithinNoise, Describe(exceptions));
    }

    private static void ComparePowerTwo(IEnumerable<RobustnessRow> rows, ComparisonTable table)
    {
        RobustnessRow[] exceptions = MoreRobustUnderSo(rows);
        bool noneOutside = exceptions.All(row => row.Retention is >= 0.5 and <= 0.9);
        bool allInside = exceptions.Count(row => row.Retention is > 0.5 and < 0.9) == 3;
        table.AddClaim(
            "Sioux Falls",
            "power 2: more robust under SO between retentions 0.5 and 0.9",
            noneOutside && allInside,
            "at 0.6 to 0.8, and at none below 0.5",
            Describe(exceptions)
        );
    }

    /// <param name="others">The indices of the slides' own networks.</param>
    private static async Task TestTheoremsAsync(StudyRun run, RobustnessRow[] others)
    {
        RobustnessRow[] equal = await IndicesAsync(run, "parallel_equal", ParallelLinks([10, 10, 10]), Powers);
        RobustnessRow[] linear = await IndicesAsync(run, "parallel_linear", ParallelLinks([10, 11, 12]), [1]);
        void Test(
            string exhibit,
            string item,
            RobustnessRow[] rows,
            Func<RobustnessRow, double> excess,
            string networks = "three parallel links"
        )
        {
            string evidence = $"Tried in {rows.Length} cases, on {networks}.";
            run.Comparisons.AddClaim(exhibit, item, rows.Max(excess) <= Noise, WithinNoise, evidence);
        }

        Test("Theorems I", "parallel links with equal free-flow times have equal indices", equal, row =>
            Math.Abs(row.IndexRatio!.Value - 1)
        );
        Test(
            "Theorems I",
            "the SO index keeps below its bound",
            [.. others, .. equal, .. linear],
            row => row.SoIndexPercent!.Value / IndexBound(row) - 1,
            networks: "the slides' networks and parallel links"
        );
        Test("Theorems II", "the UE index follows equation 17", linear, row =>
            Math.Abs(row.UeIndexPercent!.Value / Equation17(row) - 1)
        );
        Test("Theorems II", "the UE index keeps below its bound", linear, row =>
            row.UeIndexPercent!.Value / IndexBound(row) - 1
        );
    }

    private static double IndexBound(RobustnessRow row) =>
        100 * (1 / PortableMath.Pow(row.Retention, row.Power!.Value) - 1);

    // The UE index of parallel links with linear costs, in per cent.
    private static double Equation17(RobustnessRow row)
    {
        double kept = row.Retention * ParallelCapacities.Sum();
        const double Load = ParallelK * ParallelTrips;
        return 100 * ((kept + Load) / (kept + row.Retention * Load) - 1);
    }

    private static async Task RankByEfficiencyAsync(TrafficModel model, StudyRun run)
    {
        var options = new RankOptions { Metrics = [RankMetric.Efficiency] };
        RankResult ranking = await run.AnalyseAsync(
            "efficiency",
            context => RankAnalysis.RunAsync(model, options, context),
            found => (found.Status, found.Warnings)
        );
        Report part = RankReport.Of(model, options, ranking);
        run.AddPart("efficiency", part);
        run.Map = part.Map;
    }

    /// <param name="title">The network's name in its chart; null for no chart.</param>
    private static async Task<RobustnessRow[]> IndicesAsync(
        StudyRun run,
        string name,
        TrafficModel model,
        double[] powers,
        string? title = null
    )
    {
        RobustnessResult result = await run.AnalyseAsync(
            name.Replace('_', ' '),
            context => RobustnessAnalysis.RunAsync(model, new RobustnessOptions { Powers = powers }, context),
            found => (found.Status, found.Warnings)
        );
        Report part = RobustnessReport.Of(result);
        run.AddPart(name, part);
        if (title is not null)
        {
            var ratio = (XyChart)part.Charts.Single(chart => chart.Name == "index_ratio");
            Axis axis = ratio.Y with { IsLogarithmic = result.Rows.Any(row => row.IndexRatio > 100) };
            XyChart named = ratio with { Name = $"{name}_ratio", Title = $"{ratio.Title} for {title}", Y = axis };
            run.AddChart($"the chart for {title}", named);
        }

        return [.. result.Rows];
    }

    private static RobustnessRow[] MoreRobustUnderSo(IEnumerable<RobustnessRow> rows) =>
        [.. rows.Where(row => row.IndexRatio < 1 - Noise).OrderBy(row => row.Power).ThenBy(row => row.Retention)];

    private static string Describe(RobustnessRow[] exceptions)
    {
        if (exceptions.Length == 0)
            return "The SO index is never the lower.";
        double percent = Math.Round(100 * (1 - exceptions.Min(row => row.IndexRatio!.Value)), 2);
        IEnumerable<string> cases =
            from row in exceptions
            group row.Retention by row.Power into retentions
            select $"with power {retentions.Key} at {string.Join(", ", retentions)}";
        return $"The SO index is the lower, by up to {Figure(percent)}%, {string.Join(", and ", cases)}.";
    }
}
