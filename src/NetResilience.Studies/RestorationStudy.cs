using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Sections;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

internal sealed record RestorationStudy()
    : Study(
        "sioux-falls-restoration",
        "Zhao and Zhang (2020)",
        "which repairs trade unserved trips against travel time best"
    )
{
    private const string SizeItem = "nodes, links, zones, pairs";

    private static readonly string[] ExampleLinks = ["1", "2", "4", "14"];
    private static readonly double[] ExampleBudgets = [15, 25, 35, 45, 55];
    private static readonly double[] SweepBudgets = [15, 35, 55];

    private static readonly Dictionary<string, string> ExhibitOfChart = new()
    {
        ["criteria"] = "Figures 4, 5a and 5b",
        ["mean_ratio"] = "Figure 5c",
        ["min_ratio"] = "Figure 5d",
    };

    public override bool UsesSeed => false;

    public override string UsualNetwork(bool isQuick) => SiouxFalls.Name;

    public override void Check(StudySetup setup) => SweepAnalysis.Check(setup.Model.Network, SweepOptionsOf(setup));

    public override async Task RunAsync(StudySetup setup, StudyRun run)
    {
        TrafficModel model = setup.Model;
        string size = Size(model);
        int matches = RestorationData.CountMatches(model.Network);
        bool hasPapersSize = size == run.Comparisons.Find("Section 5.1", SizeItem)!.Value;
        bool isPapers = hasPapersSize && matches == RestorationData.Candidates.Length;
        run.Remarks.AddRange(Remarks(setup, isPapers));

        ComparisonTable table = run.Comparisons.WithoutVerdicts(isPapers ? null : "Not the paper's network.");
        table.AddText("Section 5.1", SizeItem, size);
        table.AddNumber("Table 2", "links with the table's time and capacity", matches, Equal);
        await RunExampleAsync(model, run, table);
        await RunSweepAsync(setup, run, table);
    }

    private static string Size(TrafficModel model)
    {
        int zones = Zones.Of(model.Demand).Length;
        return $"{model.Network.Nodes.Length}, {model.Network.Links.Length}, {zones}, {model.Demand.Pairs.Length}";
    }

    private static IEnumerable<string> Remarks(StudySetup setup, bool isPapersNetwork)
    {
        if (isPapersNetwork)
        {
            yield return "The network given has the paper's size and all links of its Table 2. "
                + "The paper does not print its trips, so those are not checked.";
        }
        else
        {
            string network = SiouxFalls.Mismatch(setup.Model) is null ? "TNTP Sioux Falls" : "the network given";
            yield return $"This run uses {network} with the paper's links, costs and repair ratios. "
                + "The paper has a 14-zone variant with other capacities and trips, so our figures reproduce nothing. "
                + "To compare, give that with --network.";
        }

        yield return "Only the paper's text was at hand, so what it says of its charts is tested. "
            + "It gives no elasticity; ours is -1. Our fronts are whole, from every affordable plan.";
        if (setup.IsQuick)
            yield return "Reduced form: the sweep damages up to two links at once, not five.";
    }

    private static async Task RunExampleAsync(TrafficModel model, StudyRun run, ComparisonTable table)
    {
        LinkDamage[] damage = RestorationData.Damage(model.Network, ExampleLinks);
        var options = new RestorationOptions(damage, RestorationData.Repairs(model.Network), ExampleBudgets)
        {
            Method = RestorationMethod.Exact,
        };
        RestorationResult result = await run.AnalyseAsync(
            "four damaged links",
            context => RestorationAnalysis.RunAsync(model, options, context),
            found => (found.Status, found.Warnings)
        );
        RestorationClaims.CompareFronts(result, table);

        Report part = RestorationReport.Of(model, options, result);
        run.AddPart("example", part);
        run.Map = part.Map;
        foreach (Chart chart in part.Charts.Where(chart => ExhibitOfChart.ContainsKey(chart.Name)))
            run.AddChart(ExhibitOfChart[chart.Name], chart);
    }

    private static async Task RunSweepAsync(StudySetup setup, StudyRun run, ComparisonTable table)
    {
        SweepOptions options = SweepOptionsOf(setup);
        SweepResult result = await run.AnalyseAsync(
            "sweep",
            context => SweepAnalysis.RunAsync(setup.Model, options, context),
            found => (found.Status, found.Warnings)
        );
        Report part = SweepReport.Of(setup.Model, options, result);
        run.AddPart("sweep", part);
        foreach (Chart chart in part.Charts)
            run.AddChart(chart is BoxPlot ? "Figure 6" : "Figure 7", chart);
        if (!setup.IsQuick)
            RestorationClaims.CompareSweep(result, table);
    }

    private static SweepOptions SweepOptionsOf(StudySetup setup)
    {
        Network network = setup.Model.Network;
        LinkDamage[] damage = RestorationData.Damage(network, RestorationData.Candidates);
        return new SweepOptions(damage, RestorationData.Repairs(network), SweepBudgets)
        {
            MostDamaged = setup.IsQuick ? 2 : 5,
        };
    }
}
