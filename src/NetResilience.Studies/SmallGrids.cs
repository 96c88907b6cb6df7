using MathNet.Numerics.Statistics;
using NetResilience.Analyses;
using NetResilience.Analyses.Interdiction;
using NetResilience.Reports;
using NetResilience.Reports.Charts;
using static NetResilience.Studies.InterdictionPaper;
using static NetResilience.Studies.Tolerances;

namespace NetResilience.Studies;

/// <param name="Draw">Counts the random grids of one side and level of demand, from 1.</param>
internal sealed record SmallGrid(int Side, int Draw, ClosureSearches Searches);

/// <summary>Tables 3 to 5 and Figure 2 of <see cref="GridStudy"/>: the heuristics against the optimum.</summary>
internal sealed class SmallGrids(GridEffort effort, StudyRun run, ComparisonTable table)
{
    // With more closures, only the first draw of each family is searched, and with one seed.
    private const int MostClosuresInFull = 3;

    private static readonly Axis GapAxis = new("Shortfall, % of the optimum");

    public async Task RunAsync(SmallGrid[] grids)
    {
        List<Gaps> gaps = [];
        string[] columns =
        [
            "network",
            "closures",
            "links",
            "total_travel_time",
            "status",
            "rg_gap_percent",
            "grasp_gap_percent",
        ];
        run.Tables.Add(new ResultTable("methods", columns, gaps.Select(Row)));
        for (int closures = 2; closures <= effort.MostClosures; closures++)
        {
            IEnumerable<SmallGrid> searched = grids.Where(grid => closures <= MostClosuresInFull || grid.Draw == 1);
            Gaps[] rows = await Task.WhenAll(searched.Select(grid => GapsAsync(grid, closures)));
            gaps.AddRange(rows);
            CompareGaps(closures, rows);
        }

        await VarySeedsAsync(gaps.Where(row => row.Closures <= MostClosuresInFull && row.Grid.Side == effort.Sides[0]));
    }

    private static Cell[] Row(Gaps gaps)
    {
        ClosureSearches searches = gaps.Grid.Searches;
        string links = searches.Ids(gaps.Worst.Closure.Links);
        return [searches.Name, gaps.Closures, links, gaps.Worst.Value, Names.Of(gaps.Status), gaps.Greedy, gaps.Grasp];
    }

    private async Task<Gaps> GapsAsync(SmallGrid grid, int closures)
    {
        InterdictionResult[] results = await Task.WhenAll(
            grid.Searches.ExactAsync(closures),
            grid.Searches.GreedyAsync(closures, effort.Starts),
            grid.Searches.GraspAsync(closures, effort.Starts)
        );
        InterdictionResult exact = results[0];
        ClosureOutcome worst = exact.Best[0];
        double greedyGap = Shortfall(results[1].Best[0].Value, worst.Value);
        double graspGap = Shortfall(results[2].Best[0].Value, worst.Value);
        return new Gaps(grid, closures, worst, exact.Status, greedyGap, graspGap);
    }

    private void CompareGaps(int closures, Gaps[] rows)
    {
        string exhibit = MethodsTable(closures);
        void Compare(string method, double[] gaps)
        {
            string evidence = $"Ours found the optimum on {gaps.Count(gap => gap == 0)} of {gaps.Length} grids.";
            table.AddNumber(exhibit, $"mean gap of {method}, %", gaps.Average(), Rounding, evidence);
            table.AddNumber(exhibit, $"largest gap of {method}, %", gaps.Max(), Rounding);
        }

        double[] greedy = [.. rows.Select(row => row.Greedy)];
        double[] grasp = [.. rows.Select(row => row.Grasp)];
        Compare("RG", greedy);
        Compare("MSG-SAS", grasp);

        string title = $"Gaps over {rows.Length} grids, with {closures} closures";
        Sample[] samples = [new("RG", greedy), new("Our GRASP", grasp)];
        run.AddChart(exhibit, new BoxPlot($"gaps_{closures}", title, GapAxis, samples));
    }

    private async Task VarySeedsAsync(IEnumerable<Gaps> cases)
    {
        var series = new List<Series>();
        foreach (IGrouping<int, Gaps> same in cases.GroupBy(row => row.Closures))
        {
            IEnumerable<int> offsets = Enumerable.Range(0, effort.Seeds);
            double[] means = await Task.WhenAll(offsets.Select(offset => MeanGraspGapAsync(same, offset)));
            table.AddNumber(
                "Figure 2",
                $"R = {same.Key}: standard deviation of MSG-SAS's mean gap, %",
                means.StandardDeviation(),
                Rounding,
                $"Our largest mean gap is {Names.Figure(means.Max())}%."
            );
            ChartPoint[] points = [.. means.Select((mean, offset) => new ChartPoint(offset + 1, mean))];
            series.Add(new Series($"R = {same.Key}", points));
        }

        var chart = new XyChart("seeds", "GRASP's mean gap under other seeds", new Axis("Run"), GapAxis, series);
        run.AddChart("Figure 2", chart);
    }

    private async Task<double> MeanGraspGapAsync(IEnumerable<Gaps> cases, int seedOffset)
    {
        double[] gaps = await Task.WhenAll(cases.Select(row => GraspGapAsync(row, seedOffset)));
        return gaps.Average();
    }

    private async Task<double> GraspGapAsync(Gaps row, int seedOffset)
    {
        if (seedOffset == 0)
            return row.Grasp;
        ClosureSearches reseeded = row.Grid.Searches with { Seed = row.Grid.Searches.Seed + seedOffset };
        InterdictionResult result = await reseeded.GraspAsync(row.Closures, effort.Starts);
        return Shortfall(result.Best[0].Value, row.Worst.Value);
    }

    /// <summary>The optimum of one grid, and by how many per cent the heuristics miss it.</summary>
    private sealed record Gaps(
        SmallGrid Grid,
        int Closures,
        ClosureOutcome Worst,
        ResultStatus Status,
        double Greedy,
        double Grasp
    );
}
