using MathNet.Numerics.Statistics;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Sections;
using static NetResilience.Studies.Tolerances;
using static NetResilience.Reports.Names;

namespace NetResilience.Studies;

internal sealed record RestorationStudy()
    : Study(
        "sioux-falls-restoration",
        "Zhao and Zhang (2020)",
        "which repairs trade unserved trips against travel time best"
    )
{
    private const string SizeItem = "nodes, links, zones, pairs",
        MatchItem = "links with the table's time and capacity";

    private static readonly string[] Example = ["1", "2", "4", "14"];
    private static readonly double[] ExampleBudgets = [15, 25, 35, 45, 55],
        SweepBudgets = [15, 35, 55],
        Quartiles = [0.25, 0.5, 0.75];

    public override bool UsesSeed => false;

    public override string UsualNetwork(bool isQuick) => SiouxFalls.Name;

    public override void Check(StudySetup setup) => SweepAnalysis.Check(setup.Model.Network, Sweep(setup));

    public override async Task RunAsync(StudySetup setup, Notebook book)
    {
        (TrafficModel model, Network network) = (setup.Model, setup.Model.Network);
        int zones = model.Demand.Pairs.SelectMany(pair => (int[])[pair.Origin, pair.Destination]).Distinct().Count(),
            matches = RestorationData.CountMatches(network);
        string size = $"{network.Nodes.Length}, {network.Links.Length}, {zones}, {model.Demand.Pairs.Length}";
        bool isPapers =
            size == book.Card.Find("Section 5.1", SizeItem)!.Value && matches == RestorationData.Candidates.Length;
        book.Remarks.Add(
            isPapers
                ? "The network given has the paper's size and all links of its Table 2. The paper does not print its trips, so those are not checked."
                : $"This run uses {(SiouxFalls.Obstacle(model) is null ? "TNTP Sioux Falls" : "the network given")} with the paper's links, costs and repair ratios. "
                    + "The paper has a 14-zone variant with other capacities and trips, so our figures reproduce nothing. To compare, give that with --network."
        );
        book.Remarks.Add(
            "Only the paper's text was at hand, so what it says of its charts is tested. It gives no elasticity; ours is -1. Our fronts are whole, from every affordable plan."
        );
        if (setup.IsQuick)
            book.Remarks.Add("Reduced form: the sweep damages up to two links at once, not five.");
        Scorecard card = book.Card.Barred(isPapers ? null : "Not the paper's network.");
        card.Text("Section 5.1", SizeItem, size);
        card.Number("Table 2", MatchItem, matches, Equal);

        var options = new RestorationOptions(
            RestorationData.Damage(network, Example),
            RestorationData.Repairs(network),
            ExampleBudgets
        )
        {
            Method = RestorationMethod.Exact,
        };
        RestorationResult example = await book.RunAsync(
            "four damaged links",
            context => RestorationAnalysis.RunAsync(model, options, context),
            found => (found.Status, found.Warnings)
        );
        CompareFronts(example, card);
        Report part = RestorationReport.Of(model, options, example);
        book.Include("example", part);
        book.Map = part.Map;
        foreach (Chart chart in part.Charts.Where(chart => chart.Name is "criteria" or "mean_ratio" or "min_ratio"))
        {
            book.Show(
                chart.Name == "criteria" ? "Figures 4, 5a and 5b"
                    : chart.Name == "mean_ratio" ? "Figure 5c"
                    : "Figure 5d",
                chart
            );
        }

        SweepOptions sweepOptions = Sweep(setup);
        SweepResult sweep = await book.RunAsync(
            "sweep",
            context => SweepAnalysis.RunAsync(model, sweepOptions, context),
            found => (found.Status, found.Warnings)
        );
        part = SweepReport.Of(model, sweepOptions, sweep);
        book.Include("sweep", part);
        foreach (Chart chart in part.Charts)
            book.Show(chart is BoxPlot ? "Figure 6" : "Figure 7", chart);
        if (!setup.IsQuick)
            CompareSweep([.. sweep.Cases.GroupBy(one => one.Links.Length).Select(same => same.ToArray())], card);
    }

    private static SweepOptions Sweep(StudySetup setup) =>
        new(
            RestorationData.Damage(setup.Model.Network, RestorationData.Candidates),
            RestorationData.Repairs(setup.Model.Network),
            SweepBudgets
        )
        {
            MostDamaged = setup.IsQuick ? 2 : 5,
        };

    private static void CompareFronts(RestorationResult result, Scorecard card)
    {
        (BudgetFront low, BudgetFront high) = (result.Fronts[0], result.Fronts[^1]);
        string sizes = $"The fronts have {low.Points.Length} points at budget 15 and {high.Points.Length} at 55.";
        int unsupported = result.Fronts.Sum(front => front.Points.Count(point => !point.IsSupported));
        card.Claim(
            "Figure 4",
            "weighted sums miss points of the front",
            unsupported > 0,
            "at least one",
            $"Over the five fronts, {unsupported} of {result.Fronts.Sum(front => front.Points.Length)} are unsupported."
        );
        card.Claim(
            "Figure 5",
            "the two criteria conflict",
            low.Points.Length > 1 && high.Points.Length > 1,
            "several points on both fronts",
            sizes
        );
        card.Claim(
            "Figure 5",
            "the larger budget has the denser front",
            high.Points.Length > low.Points.Length,
            "more points",
            sizes
        );

        PlanOutcome[] points = [.. high.Points.Select(point => point.Plan.Outcome)];
        double[] unserved = [.. points.Select(point => point.UnservedDemand)],
            slowest = [.. points.Select(point => point.MinTimeRatio)],
            mean = [.. points.Select(point => point.MeanTimeRatio)];
        card.Claim(
            "Figure 5",
            "the least time ratio varies more than the mean one",
            slowest.StandardDeviation() > mean.StandardDeviation(),
            "a larger standard deviation at budget 55",
            $"The deviations are {Figure(slowest.StandardDeviation())} and {Figure(mean.StandardDeviation())}."
        );
        double correlation = Correlation.Pearson(unserved, slowest);
        card.Claim(
            "Figure 5",
            "more unserved trips go with a lower least time ratio",
            correlation < 0,
            "a negative correlation at budget 55",
            $"The correlation is {Figure(Math.Round(correlation, 2))}."
        );
    }

    /// <param name="bySize">The damage sets of one link, of two, and so on.</param>
    private static void CompareSweep(SweepCase[][] bySize, Scorecard card)
    {
        card.Number("Section 5.3", "damage sets of five links", bySize[^1].Length, Equal);
        static double[] QuartilesOf(IEnumerable<double> values) =>
            new Distribution(values.Select(value => (value, 1.0))) is var distribution
                ? Array.ConvertAll(Quartiles, distribution.Quantile)
                : [];
        static string Medians(double[][] quartiles) =>
            string.Join(", ", quartiles.Select(three => Figure(Math.Round(three[1], 1))));
        void Ordered(string item, IEnumerable<(double[] First, double[] Second)> pairs, int sign, string evidence)
        {
            bool[] holds =
            [
                .. pairs.SelectMany(pair =>
                    pair.First.Zip(pair.Second, (first, second) => Math.Sign(second - first) == sign)
                ),
            ];
            card.Claim(
                "Figure 6",
                item,
                !holds.Contains(false),
                "strictly, for each quartile",
                $"It holds in {holds.Count(one => one)} of {holds.Length} comparisons. {evidence}"
            );
        }

        // The sign is that of the change which more damage brings, and repair undoes.
        foreach (
            (string name, Func<PlanOutcome, double> value, int sign) in ((string, Func<PlanOutcome, double>, int)[])
                [
                    ("travel time", outcome => outcome.TotalTravelTime, -1),
                    ("unserved demand", outcome => outcome.UnservedDemand, 1),
                ]
        )
        {
            double[][] before = [.. bySize.Select(cases => QuartilesOf(cases.Select(one => value(one.Unrepaired))))];
            double[][] after =
            [
                .. bySize.Select(cases =>
                    QuartilesOf(
                        cases
                            .SelectMany(one => one.Fronts)
                            .SelectMany(front => front.Points)
                            .Select(point => value(point.Plan.Outcome))
                    )
                ),
            ];
            string trend = sign < 0 ? "falls" : "rises";
            Ordered(
                $"{name} before repair {trend} with the damaged links",
                before.Zip(before.Skip(1)),
                sign,
                $"The medians are {Medians(before)}."
            );
            Ordered(
                $"{name} after repair {trend} with the damaged links",
                after.Zip(after.Skip(1)),
                sign,
                $"The medians are {Medians(after)}."
            );
            Ordered(
                $"{name} is {(sign < 0 ? "higher" : "lower")} after repair",
                after.Zip(before),
                sign,
                "After repair is over all points of all fronts."
            );
        }

        foreach (SweepCase[] cases in bySize[^2..])
        {
            double[] Reductions(Func<PlanOutcome, double> value) =>
                [
                    .. SweepBudgets.Select(
                        (_, budget) =>
                            cases
                                .Where(one => value(one.Unrepaired) > 0)
                                .SelectMany(one =>
                                    one.Fronts[budget]
                                        .Points.Select(point =>
                                            100 * (1 - value(point.Plan.Outcome) / value(one.Unrepaired))
                                        )
                                )
                                .Mean()
                    ),
                ];
            (double[] trips, double[] time) = (
                Reductions(outcome => outcome.UnservedDemand),
                Reductions(outcome => outcome.TotalTravelTime)
            );
            static string List(double[] means) => string.Join(", ", means.Select(mean => Figure(Math.Round(mean, 2))));
            card.Claim(
                "Figure 7",
                $"{cases[0].Links.Length} links: larger budgets cut unserved demand more, and travel time less",
                trips[0] < trips[1] && trips[1] < trips[2] && time[0] > time[1] && time[1] > time[2],
                "strictly, for the means over the fronts",
                $"At budgets 15, 35 and 55, unserved demand falls by {List(trips)}% and travel time by {List(time)}%. The paper judges from its histograms."
            );
        }
    }
}
