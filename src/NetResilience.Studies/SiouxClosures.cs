using NetResilience.Analyses;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;
using static NetResilience.Studies.InterdictionPaper;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

/// <summary>The closures in Tables 3 to 5 and 7 and Figures 3 and 4 of <see cref="SiouxInterdictionStudy"/>.</summary>
/// <param name="searchTable">For the figures that depend on the number of starts.</param>
internal sealed class SiouxClosures(
    Network network,
    int mostClosures,
    int starts,
    StudyRun run,
    ComparisonTable table,
    ComparisonTable searchTable
)
{
    /// <summary>Up to this many closures, the worst is found by branch and bound, and above it by GRASP.</summary>
    public const int MostProven = 4;

    private static readonly int[] MappedCounts = [2, 4];

    private static readonly string[] Columns =
    [
        "network",
        "closures",
        "choice",
        "links",
        "total_travel_time",
        "shortfall_percent",
        "status",
    ];

    private readonly List<Cell[]> _rows = [];
    private readonly List<MapState> _states = [];

    /// <summary>Its rows grow as the searches end.</summary>
    public ResultTable Table => new("closures", Columns, _rows);

    /// <param name="level">The network at one level of demand.</param>
    /// <param name="isHeavy">True for the level of Table 7.</param>
    public async Task RunAsync(ClosureSearches level, bool isHeavy)
    {
        InterdictionResult[] worst = await Task.WhenAll(
            Enumerable.Range(1, mostClosures).Select(count => WorstAsync(level, count))
        );
        foreach ((int index, InterdictionResult result) in worst.Index())
            AddRow(level, index + 1, "worst", result.Best[0], result.Best[0], Names.Of(result.Status));
        if (isHeavy)
        {
            foreach ((int index, InterdictionResult result) in worst.Index())
                await CompareWorstClosureAsync(level, index + 1, result);
        }

        CompareMaps(level, worst);
        await CompareRankingsAsync(level, worst);
        for (int count = 2; count <= Math.Min(mostClosures, MostProven); count++)
            await CompareHeuristicsAsync(level, count, optimum: worst[count - 1].Best[0]);
    }

    private Task<InterdictionResult> WorstAsync(ClosureSearches level, int count) =>
        count <= MostProven
            ? level.ExactAsync(count)
            : level.GraspAsync(count, starts, withRankings: count == mostClosures);

    private void AddRow(
        ClosureSearches level,
        int count,
        string choice,
        ClosureOutcome outcome,
        ClosureOutcome worst,
        string? status = null
    )
    {
        string links = level.Ids(outcome.Closure.Links);
        _rows.Add([level.Name, count, choice, links, outcome.Value, Shortfall(outcome.Value, worst.Value), status]);
    }

    private async Task CompareWorstClosureAsync(ClosureSearches level, int count, InterdictionResult result)
    {
        string item = $"UEIM, R = {count}";
        string ours = LinkListText.Format(network, result.Best[0].Closure.Links);
        string published = table.Find("Table 7", item)!.Value;
        string time = Figure(Math.Round(result.Best[0].Value));
        string proof = result.Status == ResultStatus.Optimal ? "proven the worst" : "not proven the worst";
        string evidence = $"Ours gives a total travel time of {time}, and is {proof}.";
        if (ours != published && LinkListText.Parse(network, published) is { } links)
        {
            AssignResult theirs = await AssignAsync(item, level.Model, links);
            evidence += $" The paper's closure gives {Figure(Math.Round(theirs.Summary.TotalTravelTime))}.";
        }

        table.AddText("Table 7", item, ours, evidence);
    }

    private Task<AssignResult> AssignAsync(string stage, TrafficModel model, int[] closedLinks)
    {
        var options = new AssignOptions { ClosedLinks = closedLinks };
        return run.AnalyseAsync(
            stage,
            context => AssignAnalysis.RunAsync(model, options, context with { TimeLimit = CancellationToken.None }),
            found => (found.Status, [])
        );
    }

    private void CompareMaps(ClosureSearches level, InterdictionResult[] worst)
    {
        _states.Add(MapState.Of($"{level.Name}, undamaged", worst[0].Undamaged));
        foreach (int count in MappedCounts.Where(count => count <= worst.Length))
        {
            AssignResult damaged = worst[count - 1].Damaged;
            IEnumerable<int> closed = worst[count - 1].Best[0].Closure.Links;
            table.AddText(
                "Figure 3",
                $"{level.Name}: worst closure, R = {count}",
                LinkListText.Format(network, closed)
            );
            _states.Add(MapState.Of($"{level.Name}, {count} closed", damaged, LinkMark.All(closed, MarkKind.Closed)));
            if (count == 2)
                CompareMostCongested(level, damaged);
        }

        run.Map = new NetworkMap(network, [.. _states]);
    }

    private void CompareMostCongested(ClosureSearches level, AssignResult damaged)
    {
        IEnumerable<int> byLoad =
            from link in Enumerable.Range(0, damaged.Flows.Length)
            where damaged.Capacities[link] > 0
            orderby damaged.Flows[link] / damaged.Capacities[link] descending
            select link;
        string ours = LinkListText.Format(network, byLoad.Take(1));
        table.AddText("Figure 3", $"{level.Name}: most congested link, R = 2", ours, "By volume / capacity.");
    }

    private async Task CompareRankingsAsync(ClosureSearches level, InterdictionResult[] worst)
    {
        // The last search has closed the top of the rankings already, unless it was an exact one.
        InterdictionResult ranked = worst[^1];
        if (mostClosures <= MostProven)
            ranked = await level.GraspAsync(mostClosures, starts, withRankings: true);
        RankingComparison[] rows =
        [
            .. ranked.Comparison.Select(row => row with { Found = worst[row.Closures - 1].Best[0] }),
        ];
        foreach (RankingComparison row in rows)
            AddRow(level, row.Closures, "top by NRI", row.ByNri, row.Found);
        foreach (RankingComparison row in rows.Where(row => row.ByImportance is not null))
            AddRow(level, row.Closures, "top by IMP", row.ByImportance!, row.Found);

        run.AddChart("Figure 4", RankingChart(level.Name, $"What rankings miss on {level.Name}", rows));
        if (rows.Length > 1 && rows[1].ByImportance is { } top)
        {
            table.AddNumber(
                "Figure 4",
                $"{level.Name}: gap of IMP at R = 2, %",
                Shortfall(top.Value, rows[1].Found.Value),
                Points(5),
                "The paper gives only a rough figure."
            );
        }

        CompareRankingFactors(level, rows.Skip(MostProven));
    }

    private void CompareRankingFactors(ClosureSearches level, IEnumerable<RankingComparison> rows)
    {
        var factors = new List<double>();
        foreach (RankingComparison row in rows)
        {
            if (row.ByNri.Value > 0)
                factors.Add(row.Found.Value / row.ByNri.Value);
            if (row.ByImportance?.Value > 0)
                factors.Add(row.Found.Value / row.ByImportance.Value);
        }

        if (factors.Count == 0)
            return;
        table.AddClaim(
            "Figure 4",
            $"{level.Name}: for R above 4, rankings are an order of magnitude short",
            factors.Min() >= 10,
            "a factor of 10 or more, for both rankings and each R",
            $"The factors range from {Figure(Math.Round(factors.Min(), 1))} to {Figure(Math.Round(factors.Max(), 1))}."
        );
    }

    private async Task CompareHeuristicsAsync(ClosureSearches level, int count, ClosureOutcome optimum)
    {
        void Compare(string method, InterdictionResult result)
        {
            double gap = Shortfall(result.Best[0].Value, optimum.Value);
            searchTable.AddNumber(MethodsTable(count), $"{level.Name}: gap of {method}, %", gap, Rounding);
            AddRow(level, count, method, result.Best[0], optimum, Names.Of(result.Status));
        }

        table.AddNumber(MethodsTable(count), $"{level.Name}: objective", optimum.Value, Rounding);
        InterdictionResult[] results = await Task.WhenAll(
            level.GreedyAsync(count, starts),
            level.GraspAsync(count, starts)
        );
        Compare("RG", results[0]);
        Compare("MSG-SAS", results[1]);
    }
}
