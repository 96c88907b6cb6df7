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
    private const double Budget = 400;
    private const double CostPerMile = 1.5;
    private const double MinutesPerHour = 60;

    // Both their search and ours are heuristics.
    private static readonly Tolerance SearchTolerance = Percent(5);

    public override string UsualNetwork(bool isQuick) => IowaStandIn.Name;

    public override void Check(StudySetup setup) => ExpansionAnalysis.Check(setup.Model.Network, Options(setup));

    public override async Task RunAsync(StudySetup setup, StudyRun run)
    {
        TrafficModel model = setup.Model;
        ExpansionOptions options = Options(setup);
        string? mismatch = IowaData.Mismatch(model.Network, run.Comparisons);
        run.Remarks.AddRange(Remarks(setup, options, mismatch));
        ComparisonTable table = run.Comparisons.WithoutVerdicts(mismatch is null ? null : "Not the authors' network.");
        CompareSize(model, table);

        ExpansionResult result = await run.AnalyseAsync(
            "expansion",
            context => ExpansionAnalysis.RunAsync(model, options, context),
            found => (found.Status, found.Warnings),
            keepsUnfinished: true
        );
        Report part = ExpansionReport.Of(model, options, result);

        table.AddNumber("Figure 3", "hours, undamaged", Hours(result.Undamaged.Unexpanded), Rounding);
        ComparisonTable searchTable = table.WithoutVerdicts(WhySearchFallsShort(setup, result));
        foreach (LimitOutcome limit in result.Limits)
            CompareLimit(model.Network, limit, searchTable);
        if (!setup.IsQuick)
            CompareMeans(model.Network, result, part, searchTable);
        CompareFlood(result, table, searchTable);

        run.Remarks.Insert(1, WorstCaseRemark(result.Limits[^1]));
        run.AddPart("expansion", part);
        IEnumerable<MapState> worstCases = result.Limits.SelectMany(limit => States(model, options, result, limit));
        run.Map = new NetworkMap(model.Network, [part.Map!.States[0], .. worstCases]);
        AddCharts(part, run);
    }

    private static ExpansionOptions Options(StudySetup setup)
    {
        double[] limits = setup.IsQuick ? [30] : [.. Enumerable.Range(1, 12).Select(step => 5.0 * step)];
        return new ExpansionOptions(Budget, limits)
        {
            LaneCost = CostPerMile * IowaData.MilesPerLength(setup.Model.Network),
            Starts = setup.IsQuick ? 1 : 6,
            Iterations = setup.IsQuick ? 4 : 8,
            Scenarios = IowaData.Flood(setup.Model.Network) is { } flood ? [flood] : [],
            Seed = setup.Seed,
        };
    }

    private static IEnumerable<string> Remarks(StudySetup setup, ExpansionOptions options, string? mismatch)
    {
        yield return mismatch
            ?? "The network given has the paper's numbers of nodes, links and lanes, and is taken for the authors'.";
        if (setup.IsQuick)
        {
            yield return "Reduced form: only a limit of 30 lanes, "
                + $"with {options.Starts} start of the adversary and {options.Iterations} iterations.";
        }
        else
        {
            yield return $"Each of the 12 limits gets {options.Starts} starts of the adversary "
                + $"and {options.Iterations} iterations; netres expand searches longer.";
        }

        yield return "The comparison is in vehicle-hours, like the paper. "
            + "Charts and other tables are in the network's own time, which is taken for minutes.";
    }

    private static string WorstCaseRemark(LimitOutcome limit)
    {
        static string Rounded(PlanOutcome plan) => Names.Figure(Math.Round(Hours(plan.Traffic)));
        return $"With up to {limit.Limit} lanes lost, the worst case found is {Rounded(limit.Unexpanded)} hours "
            + $"without expansion, {Rounded(limit.Greedy)} with the greedy plan "
            + $"and {Rounded(limit.Plan)} with the trilevel plan.";
    }

    private static string? WhySearchFallsShort(StudySetup setup, ExpansionResult result)
    {
        if (result.Status == ResultStatus.Limit)
            return "The search stopped early.";
        return setup.IsQuick ? "The reduced form searches too briefly." : null;
    }

    private static bool IsInFigure5(LimitOutcome limit) => limit.Limit % 15 == 0;

    private static bool IsInFigure7(LimitOutcome limit) => limit.Limit % 30 == 0;

    private static double Hours(TrafficState traffic) => traffic.TotalTravelTime / MinutesPerHour;

    private static double Miles(Network network, PlanOutcome plan) =>
        network.Links.Zip(plan.Added, (link, lanes) => link.Length * lanes).Sum() * IowaData.MilesPerLength(network);

    private static void CompareSize(TrafficModel model, ComparisonTable table)
    {
        table.AddText("Section 4", IowaData.SizeItem, IowaData.Size(model.Network));
        table.AddNumber(
            "Section 4",
            "origin-destination pairs",
            model.Demand.Pairs.Length,
            Equal,
            "The paper does not say which pairs of its gravity model it keeps."
        );
    }

    private static void CompareLimit(Network network, LimitOutcome limit, ComparisonTable table)
    {
        string lost = $"{limit.Limit} lanes lost";
        void ComparePlan(string method, PlanOutcome plan)
        {
            table.AddNumber("Table 3", $"miles widened, {method}, {lost}", Miles(network, plan), SearchTolerance);
            if (!IsInFigure7(limit))
                return;
            table.AddNumber("Figure 7", $"hours, {method}, {lost}", Hours(plan.Traffic), SearchTolerance);
            table.AddNumber("Figure 7", $"lanes added, {method}, {lost}", plan.Added.Sum(), Percent(20));
        }

        if (IsInFigure5(limit))
        {
            string? evidence = limit.Baselines.Paper is { } reached
                ? $"The paper's adversary, rerun here, reaches {Names.Figure(Math.Round(reached / MinutesPerHour))}."
                : null;
            double hours = Hours(limit.Unexpanded.Traffic);
            table.AddNumber("Figure 5", $"hours without expansion, {lost}", hours, SearchTolerance, evidence);
        }

        ComparePlan("greedy", limit.Greedy);
        ComparePlan("trilevel", limit.Plan);
    }

    private static void CompareMeans(Network network, ExpansionResult result, Report part, ComparisonTable table)
    {
        int wins = result.Limits.Count(limit =>
            limit.Baselines.Paper > Math.Max(limit.Baselines.VolumeOverCapacity, limit.Baselines.CongestionIndex)
        );
        table.AddClaim(
            "Figure 4",
            "the paper's adversary beats both rankings",
            wins == result.Limits.Length,
            "at every limit",
            $"Rerun here, it does at {wins} of {result.Limits.Length} limits."
        );

        double improvement = (double)part.Fields["mean_improvement_percent"]!;
        double greedyImprovement = (double)part.Fields["mean_greedy_improvement_percent"]!;
        table.AddNumber("Figure 6", "mean improvement, trilevel, %", improvement, Points(3));
        table.AddNumber("Figure 6", "mean improvement, greedy, %", greedyImprovement, Points(3));

        double miles = result.Limits.Sum(limit => Miles(network, limit.Plan));
        double greedyMiles = result.Limits.Sum(limit => Miles(network, limit.Greedy));
        table.AddNumber("Table 3", "fewer miles than greedy, %", 100 * (1 - miles / greedyMiles), Points(3));
    }

    /// <param name="searchTable">For the figures that depend on the plan which the search found.</param>
    private static void CompareFlood(ExpansionResult result, ComparisonTable table, ComparisonTable searchTable)
    {
        if (result.Scenarios is not [PlanComparison flood])
        {
            table.Skip("Table 5", "The network lacks the roads that the flood of Table 4 strikes.");
            return;
        }

        static double Delay(TrafficState dry, TrafficState wet) => Hours(wet) - Hours(dry);
        static void CompareHours(ComparisonTable to, string plan, TrafficState dry, TrafficState wet, string? evidence)
        {
            to.AddNumber("Table 5", $"hours {plan}, no flood", Hours(dry), Rounding, evidence);
            to.AddNumber("Table 5", $"hours {plan}, flood", Hours(wet), Rounding, evidence);
            to.AddNumber("Table 5", $"hours {plan}, difference", Delay(dry, wet), Percent(1), evidence);
        }

        PlanComparison undamaged = result.Undamaged;
        string whichPlan = $"Ours is the plan for {result.Limits[^1].Limit} lanes lost.";
        CompareHours(table, "without expansion", undamaged.Unexpanded, flood.Unexpanded, evidence: null);
        CompareHours(searchTable, "with expansion", undamaged.Expanded, flood.Expanded, whichPlan);
        double ratio = Delay(undamaged.Expanded, flood.Expanded) / Delay(undamaged.Unexpanded, flood.Unexpanded);
        const string Item = "the flood's delay is lower with expansion by, %";
        searchTable.AddNumber("Table 5", Item, 100 * (1 - ratio), Points(3), whichPlan);
    }

    // Figure 5 maps the worst case without expansion, and Figure 7 those of both plans too.
    private static IEnumerable<MapState> States(
        TrafficModel model,
        ExpansionOptions options,
        ExpansionResult result,
        LimitOutcome limit
    )
    {
        if (!IsInFigure5(limit))
            return [];
        NetworkMap map = ExpansionReport.Of(model, options, result with { Limits = [limit] }).Map!;
        IEnumerable<MapState> worstCases = map.States.Skip(1).Take(IsInFigure7(limit) ? 3 : 1);
        return worstCases.Select(state => state with { Name = $"{state.Name}, {limit.Limit} lanes lost" });
    }

    private static void AddCharts(Report part, StudyRun run)
    {
        Chart? Named(string name) => part.Charts.SingleOrDefault(chart => chart.Name == name);
        if (Named("adversaries") is { } adversaries)
        {
            string caption = $"{adversaries.Caption} Every line is our run, that of the paper's adversary too.";
            run.AddChart("Figure 4", adversaries with { Caption = caption });
        }

        if (Named("worst_case") is { } worstCase)
            run.AddChart("Figure 6", worstCase);
        if (Named("scenarios") is { } scenarios)
            run.AddChart("Table 5", scenarios);
    }
}
