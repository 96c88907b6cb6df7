using NetResilience.Analyses;
using NetResilience.Analyses.Expansion;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;
using NetResilience.Reports.Sections;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

internal sealed record IowaStudy()
    : Study("iowa-expansion", "Rahdar, Wang, Dong and Hu (2022)", "which lanes to add against the worst loss of lanes")
{
    private const double Budget = 400,
        CostPerMile = 1.5,
        MinutesPerHour = 60;

    // Both their search and ours are heuristics.
    private static readonly Tolerance Searched = Percent(5);

    public override string UsualNetwork(bool isQuick) => IowaStandIn.Name;

    public override void Check(StudySetup setup) => ExpansionAnalysis.Check(setup.Model.Network, Options(setup));

    public override async Task RunAsync(StudySetup setup, Notebook book)
    {
        (TrafficModel model, ExpansionOptions options) = (setup.Model, Options(setup));
        string? obstacle = IowaData.Obstacle(model.Network, book.Card);
        book.Remarks.Add(
            obstacle
                ?? "The network given has the paper's numbers of nodes, links and lanes, and is taken for the authors'."
        );
        book.Remarks.Add(
            setup.IsQuick
                ? $"Reduced form: only a limit of 30 lanes, with {options.Starts} start of the adversary and {options.Iterations} iterations."
                : $"Each of the 12 limits gets {options.Starts} starts of the adversary and {options.Iterations} iterations; netres expand searches longer."
        );
        book.Remarks.Add(
            "The comparison is in vehicle-hours, like the paper. Charts and other tables are in the network's own time, which is taken for minutes."
        );
        Scorecard card = book.Card.Barred(obstacle is null ? null : IowaData.NotTheirs);
        card.Text("Section 4", IowaData.SizeItem, IowaData.Size(model.Network));
        card.Number(
            "Section 4",
            "origin-destination pairs",
            model.Demand.Pairs.Length,
            Equal,
            "The paper does not say which pairs of its gravity model it keeps."
        );

        ExpansionResult result = await book.RunAsync(
            "expansion",
            context => ExpansionAnalysis.RunAsync(model, options, context),
            found => (found.Status, found.Warnings),
            keepsUnfinished: true
        );
        card.Number("Figure 3", "hours, undamaged", Hours(result.Undamaged.Unexpanded), Rounding);
        Scorecard searched = card.Barred(
            result.Status == ResultStatus.Limit ? "The search stopped early."
            : setup.IsQuick ? "The reduced form searches too briefly."
            : null
        );
        Report part = ExpansionReport.Of(model, options, result);
        foreach (LimitOutcome limit in result.Limits)
            CompareLimit(model.Network, limit, searched);
        if (!setup.IsQuick)
            CompareMeans(model.Network, result, part, searched);
        CompareFlood(result, card, searched);

        LimitOutcome last = result.Limits[^1];
        static string Rounded(PlanOutcome plan) => Names.Figure(Math.Round(Hours(plan.Traffic)));
        book.Remarks.Insert(
            1,
            $"With up to {last.Limit} lanes lost, the worst case found is {Rounded(last.Unexpanded)} hours without expansion, {Rounded(last.Greedy)} with the greedy plan and {Rounded(last.Plan)} with the trilevel plan."
        );
        book.Include("expansion", part);
        book.Map = new NetworkMap(
            model.Network,
            [part.Map!.States[0], .. result.Limits.SelectMany(limit => States(model, options, result, limit))]
        );
        foreach (
            (string exhibit, string name) in ((string, string)[])
                [("Figure 4", "adversaries"), ("Figure 6", "worst_case"), ("Table 5", "scenarios")]
        )
        {
            foreach (Chart chart in part.Charts.Where(chart => chart.Name == name))
            {
                book.Show(
                    exhibit,
                    name == "adversaries"
                        ? chart with
                        {
                            Caption = $"{chart.Caption} Every line is our run, that of the paper's adversary too.",
                        }
                        : chart
                );
            }
        }
    }

    private static ExpansionOptions Options(StudySetup setup) =>
        new(Budget, setup.IsQuick ? [30] : [.. Enumerable.Range(1, 12).Select(step => 5.0 * step)])
        {
            LaneCost = CostPerMile * IowaData.MilesPerLength(setup.Model.Network),
            Starts = setup.IsQuick ? 1 : 6,
            Iterations = setup.IsQuick ? 4 : 8,
            Scenarios = IowaData.Flood(setup.Model.Network) is { } flood ? [flood] : [],
            Seed = setup.Seed,
        };

    private static double Hours(TrafficState traffic) => traffic.TotalTravelTime / MinutesPerHour;

    private static double Miles(Network network, PlanOutcome plan) =>
        network.Links.Zip(plan.Added, (link, lanes) => link.Length * lanes).Sum() * IowaData.MilesPerLength(network);

    private static void CompareLimit(Network network, LimitOutcome limit, Scorecard card)
    {
        if (limit.Limit % 15 == 0)
        {
            string? theirs = limit.Baselines.Paper is { } reached
                ? $"The paper's adversary, rerun here, reaches {Names.Figure(Math.Round(reached / MinutesPerHour))}."
                : null;
            card.Number(
                "Figure 5",
                $"hours without expansion, {limit.Limit} lanes lost",
                Hours(limit.Unexpanded.Traffic),
                Searched,
                theirs
            );
        }

        foreach (
            (string method, PlanOutcome plan) in ((string, PlanOutcome)[])
                [("greedy", limit.Greedy), ("trilevel", limit.Plan)]
        )
        {
            card.Number(
                "Table 3",
                $"miles widened, {method}, {limit.Limit} lanes lost",
                Miles(network, plan),
                Searched
            );
            if (limit.Limit % 30 != 0)
                continue;
            card.Number("Figure 7", $"hours, {method}, {limit.Limit} lanes lost", Hours(plan.Traffic), Searched);
            card.Number("Figure 7", $"lanes added, {method}, {limit.Limit} lanes lost", plan.Added.Sum(), Percent(20));
        }
    }

    private static void CompareMeans(Network network, ExpansionResult result, Report part, Scorecard card)
    {
        int wins = result.Limits.Count(limit =>
            limit.Baselines.Paper > Math.Max(limit.Baselines.VolumeOverCapacity, limit.Baselines.CongestionIndex)
        );
        card.Claim(
            "Figure 4",
            "the paper's adversary beats both rankings",
            wins == result.Limits.Length,
            "at every limit",
            $"Rerun here, it does at {wins} of {result.Limits.Length} limits."
        );
        card.Number(
            "Figure 6",
            "mean improvement, trilevel, %",
            (double)part.Fields["mean_improvement_percent"]!,
            Points(3)
        );
        card.Number(
            "Figure 6",
            "mean improvement, greedy, %",
            (double)part.Fields["mean_greedy_improvement_percent"]!,
            Points(3)
        );
        double saving =
            1
            - result.Limits.Sum(limit => Miles(network, limit.Plan))
                / result.Limits.Sum(limit => Miles(network, limit.Greedy));
        card.Number("Table 3", "fewer miles than greedy, %", 100 * saving, Points(3));
    }

    private static void CompareFlood(ExpansionResult result, Scorecard card, Scorecard searched)
    {
        if (result.Scenarios is not [PlanComparison flood])
        {
            card.Skip("Table 5", "The network lacks the roads that the flood of Table 4 strikes.");
            return;
        }

        double Enter(Scorecard on, string plan, TrafficState dry, TrafficState wet, string? evidence)
        {
            on.Number("Table 5", $"hours {plan}, no flood", Hours(dry), Rounding, evidence);
            on.Number("Table 5", $"hours {plan}, flood", Hours(wet), Rounding, evidence);
            on.Number("Table 5", $"hours {plan}, difference", Hours(wet) - Hours(dry), Percent(1), evidence);
            return Hours(wet) - Hours(dry);
        }

        string whichPlan = $"Ours is the plan for {result.Limits[^1].Limit} lanes lost.";
        double without = Enter(card, "without expansion", result.Undamaged.Unexpanded, flood.Unexpanded, null);
        double with = Enter(searched, "with expansion", result.Undamaged.Expanded, flood.Expanded, whichPlan);
        searched.Number(
            "Table 5",
            "the flood's delay is lower with expansion by, %",
            100 * (1 - with / without),
            Points(3),
            whichPlan
        );
    }

    // Figure 5 has no expansion at every third limit, and Figure 7 both plans at every sixth.
    private static IEnumerable<MapState> States(
        TrafficModel model,
        ExpansionOptions options,
        ExpansionResult result,
        LimitOutcome limit
    ) =>
        ExpansionReport
            .Of(model, options, result with { Limits = [limit] })
            .Map!.States.Skip(1)
            .Take(
                limit.Limit % 30 == 0 ? 3
                : limit.Limit % 15 == 0 ? 1
                : 0
            )
            .Select(state => state with { Name = $"{state.Name}, {limit.Limit} lanes lost" });
}
