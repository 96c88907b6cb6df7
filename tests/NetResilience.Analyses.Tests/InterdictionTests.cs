using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

public class InterdictionTests
{
    private static readonly TrafficModel Grid = BuiltInNetworks.Find("grid-4h")!;

    [SkippableTheory]
    [InlineData(InterdictionMethod.Grasp, 4)]
    [InlineData(InterdictionMethod.Exact, 4)]
    [InlineData(InterdictionMethod.Enumerate, 2)]
    [Trait("Tier", "Slow")]
    public async Task Finds_the_reference_optima(InterdictionMethod method, int mostClosures)
    {
        var rows = SharedData
            .Reference("interdiction.csv")
            .Where(row => row["status"] == "optimal" && row.Number("closures") <= mostClosures)
            .ToList();
        Assert.NotEmpty(rows);
        foreach (Dictionary<string, string> row in rows)
        {
            TrafficModel model = SharedData.Model(row["network"], row.Number("demand_scale"));
            InterdictionResult result = await RunAsync(
                model,
                new InterdictionOptions((int)row.Number("closures")) { Method = method }
            );

            // Berlin-Tiergarten's worst road is three links in a row, and closing any of them is the same.
            Assert.Contains(
                row["links"],
                result
                    .Best.Where(outcome => outcome.Value == result.Best[0].Value)
                    .Select(outcome =>
                        string.Join(' ', outcome.Closure.Links.Select(link => model.Network.Links[link].Id))
                    )
            );
            Approx.Equal(row.Number("total_travel_time"), result.Best[0].TotalTravelTime, 1e-6);
            Assert.Equal(
                method == InterdictionMethod.Grasp ? ResultStatus.Heuristic : ResultStatus.Optimal,
                result.Status
            );
            Assert.Equal(method != InterdictionMethod.Grasp, result.UpperBound is not null);
        }
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task Grasp_does_at_least_as_much_harm_as_the_published_closures()
    {
        var rows = SharedData.Reference("interdiction.csv").Where(row => row["status"] == "published").ToList();
        Assert.NotEmpty(rows);
        foreach (Dictionary<string, string> row in rows)
        {
            // Few starts keep the test short.
            var options = new InterdictionOptions((int)row.Number("closures"))
            {
                Starts = 12,
                Gap = 1e-8,
                CompareWithRankings = false,
            };
            InterdictionResult result = await RunAsync(
                SharedData.Model(row["network"], row.Number("demand_scale")),
                options
            );
            Assert.InRange(
                result.Best[0].TotalTravelTime,
                row.Number("total_travel_time") * (1 - 1e-6),
                double.MaxValue
            );
        }
    }

    [SkippableFact]
    public async Task The_rankings_miss_the_worst_pair_of_Sioux_h()
    {
        InterdictionResult result = await RunAsync(SharedData.Model("SiouxFalls", 0.81), new InterdictionOptions(2));
        Assert.Equal(
            [
                [42],
                [42, 59],
            ],
            result.Comparison.Select(row => row.Found.Closure.Links.ToArray())
        );
        Assert.Equal(
            [
                [42],
                [27, 42],
            ],
            result.Comparison.Select(row => row.ByNri.Closure.Links.ToArray())
        );
        Assert.Equal([24, 25], result.Comparison[1].ByImportance!.Closure.Links.ToArray());
        Assert.True(result.Comparison[1].ByNri.Value < 0.7 * result.Best[0].Value);
    }

    [Theory]
    [InlineData("grid-4", 3)]
    [InlineData("grid-4h", 3)]
    [InlineData("grid-5", 2)]
    [InlineData("grid-5h", 3)]
    [InlineData("grid-6h", 2)]
    [Trait("Tier", "Slow")]
    public async Task Grasp_finds_the_optimum_of_a_grid(string grid, int closures)
    {
        TrafficModel model = BuiltInNetworks.Find(grid)!;
        InterdictionResult exact = await RunAsync(
            model,
            new InterdictionOptions(closures) { Method = InterdictionMethod.Exact, Keep = 1 }
        );
        Assert.Equal(exact.Best[0], (await RunAsync(model, new InterdictionOptions(closures))).Best[0]);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(25.0)]
    public async Task Enumeration_equals_cold_solves_of_every_pair_of_links(double? unservedCost)
    {
        for (int seed = 0; seed < 25; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed, maxNodes: 7);
            var solver = new EquilibriumSolver(model, new TravelBehaviour { UnservedCost = unservedCost });
            SolveSummary Solve(params int[] closed) =>
                solver.Solve(
                    [.. model.Network.Capacities().Select((capacity, link) => closed.Contains(link) ? 0 : capacity)],
                    new StoppingRule(1e-12)
                );
            int[] links = [-1, .. Enumerable.Range(0, model.Network.Links.Length)];
            SolveSummary[] all = [.. from a in links from b in links where a <= b select Solve(a, b)];
            double stranded = Solve().CutOffDemand;

            InterdictionResult result = await RunAsync(
                model,
                new InterdictionOptions(2) { Method = InterdictionMethod.Enumerate, UnservedCost = unservedCost }
            );

            double worst = all.Where(one => unservedCost is not null || one.CutOffDemand == stranded)
                .Max(one => one.TotalTravelTime + (unservedCost ?? 0) * one.UnservedDemand);
            Approx.Equal(worst, result.Best[0].Value, 1e-6, 1e-9, $"seed {seed}");
            Assert.Equal(result.Best[0].TotalTravelTime, result.Damaged.Summary.TotalTravelTime);
            Approx.Equal(
                all.Max(one => one.CutOffDemand) - stranded,
                result.CutSets.FirstOrDefault()?.CutOffDemand ?? 0,
                1e-12
            );
        }
    }

    [Fact]
    public async Task Nothing_is_closed_when_every_closure_helps()
    {
        InterdictionResult result = await RunAsync(
            BuiltInNetworks.Find("braess")!,
            new InterdictionOptions(1) { Method = InterdictionMethod.Enumerate, Candidates = [new(3)] }
        );
        Assert.Equal([Closure.None, Closure.None.With(3)], result.Best.Select(outcome => outcome.Closure));
    }

    [Theory]
    [InlineData(InterdictionMethod.Grasp, 3)]
    [InlineData(InterdictionMethod.Greedy, 3)]
    [InlineData(InterdictionMethod.Exact, 3)]
    [InlineData(InterdictionMethod.Enumerate, 2)]
    [Trait("Tier", "Slow")]
    public async Task The_digits_do_not_depend_on_the_threads(InterdictionMethod method, int closures)
    {
        var options = new InterdictionOptions(closures) { Method = method, Starts = 5 };
        InterdictionResult one = await RunAsync(Grid, options, new ThreadWorkPool(1));
        InterdictionResult many = await RunAsync(Grid, options, new ThreadWorkPool(5));
        Assert.Equal(one.Best.ToArray(), many.Best.ToArray());
        Assert.Equal(one.CutSets.ToArray(), many.CutSets.ToArray());
        Assert.Equal(one.Damaged.Flows.ToArray(), many.Damaged.Flows.ToArray());
        Assert.Equal(one.Comparison.ToArray(), many.Comparison.ToArray());
        Assert.Equal(one.SetsSolved, many.SetsSolved);
    }

    [Theory]
    [InlineData(InterdictionMethod.Grasp)]
    [InlineData(InterdictionMethod.Greedy)]
    public async Task No_closure_is_solved_twice(InterdictionMethod method)
    {
        var pool = new RecordingPool();
        await RunAsync(
            Grid,
            new InterdictionOptions(3) { Method = method, CompareWithRankings = method == InterdictionMethod.Grasp },
            pool
        );
        Closure[] sent = [.. pool.Tasks(ClosureListTask.Kind).SelectMany(task => task.Closures)];
        Assert.True(sent.Length > 100);
        Assert.Equal(sent.Length, sent.Distinct().Count());
    }

    [Fact]
    public async Task Greedy_from_every_first_link_is_exact_for_two_closures()
    {
        InterdictionResult greedy = await RunAsync(
            Grid,
            new InterdictionOptions(2) { Method = InterdictionMethod.Greedy, Starts = 48 }
        );
        Assert.Equal(
            (await RunAsync(Grid, new InterdictionOptions(2) { Method = InterdictionMethod.Enumerate })).Best[0],
            greedy.Best[0]
        );
    }

    [Fact]
    public async Task Optimal_is_not_claimed_after_a_time_limit_or_at_a_loose_gap()
    {
        var options = new InterdictionOptions(2) { Method = InterdictionMethod.Enumerate };
        InterdictionResult late = await InterdictionAnalysis.RunAsync(
            Grid,
            options,
            new AnalysisContext(new ThreadWorkPool(2)) { TimeLimit = new CancellationToken(true) }
        );
        InterdictionResult loose = await RunAsync(Grid, options with { Gap = 1e-3 });
        Assert.Equal((ResultStatus.Limit, null), (late.Status, late.UpperBound));
        Assert.Equal((ResultStatus.Heuristic, null), (loose.Status, loose.UpperBound));
        Assert.NotEmpty(late.Warnings);
        Assert.NotEmpty(loose.Warnings);
    }

    private static Task<InterdictionResult> RunAsync(
        TrafficModel model,
        InterdictionOptions options,
        IWorkPool? pool = null
    ) => InterdictionAnalysis.RunAsync(model, options, new AnalysisContext(pool ?? new ThreadWorkPool(2)));
}
