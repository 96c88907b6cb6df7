using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Interdiction.Exact;
using NetResilience.Analyses.Ranking;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

public class FortificationTests
{
    private static readonly TrafficModel Grid = BuiltInNetworks.Find("grid-4h")!;

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task Proves_the_reference_plans()
    {
        List<Dictionary<string, string>> rows = SharedData.Reference("fortification.csv");
        FortificationResult result = await RunAsync(
            SharedData.Model("SiouxFalls", 0.81),
            new FortificationOptions(Closures: 3, Protect: 8)
        );
        Assert.Equal(5, rows.Count);
        foreach (Dictionary<string, string> row in rows)
        {
            Approx.Equal(
                row.Number("worst_total_travel_time"),
                result.Steps[(int)row.Number("protected_count")].Worst.TotalTravelTime,
                1e-6
            );
        }

        Assert.Equal(46, Math.Round(100 * (1 - result.Steps[8].Worst.Value / result.Steps[0].Worst.Value)));
        Assert.Equal(ResultStatus.Optimal, result.Status);
        Assert.All(result.Steps, step => Assert.True(step.IsProven));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Every_method_agrees_with_trying_every_plan_against_every_closure()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed, maxNodes: 6);
            FortificationOptions options = ClosureCases.Rules(
                new FortificationOptions(Closures: 2, Protect: 3) { Starts = 1 },
                model,
                seed
            ) with
            {
                BothDirections = false,
            };
            (int[] Links, double Value)[] closures =
            [
                .. ClosureCases.Solved(model, options).OrderByDescending(closure => closure.Value),
            ];
            double WorstLeft(IEnumerable<int> plan) =>
                closures.First(closure => !closure.Links.Any(plan.Contains)).Value;
            int[] links = [.. Enumerable.Range(0, model.Network.Links.Length)];
            double[] optima =
            [
                .. Enumerable.Range(0, 4).Select(count => ClosureCases.Subsets(links, count).Min(WorstLeft)),
            ];
            foreach (FortificationMethod method in Enum.GetValues<FortificationMethod>())
            {
                FortificationResult result = await RunAsync(model, options with { Method = method });
                bool isExact = method == FortificationMethod.Exact;
                Assert.Equal(
                    (isExact ? ResultStatus.Optimal : ResultStatus.Heuristic, isExact),
                    (result.Status, result.UpperBound is not null)
                );
                Assert.False(result.LowerBound > optima[3] * (1 + 1e-6), $"seed {seed}, {method}");
                foreach (FortificationStep step in result.Steps)
                {
                    Assert.True(
                        step.Protected.Length <= step.Count
                            && !step.Protected.Intersect(step.Worst.Closure.Links).Any(),
                        $"seed {seed}, {method}"
                    );
                    Approx.Equal(
                        closures.Single(closure => closure.Links.SequenceEqual(step.Worst.Closure.Links)).Value,
                        step.Worst.Value,
                        1e-6,
                        1e-9,
                        $"seed {seed}, {method}"
                    );
                    if (!isExact)
                        continue;
                    Approx.Equal(optima[step.Count], WorstLeft(step.Protected), 1e-6, 1e-9, $"seed {seed}");
                    Approx.Equal(optima[step.Count], step.Worst.Value, 1e-6, 1e-9, $"seed {seed}");
                }
            }
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_policies_choose_as_the_paper_says()
    {
        var options = new FortificationOptions(Closures: 2, Protect: 3);
        RankResult ranking = await RankAnalysis.RunAsync(
            Grid,
            new RankOptions { Metrics = [RankMetric.Nri] },
            ClosureCases.Context()
        );
        Assert.Equal(
            ranking.Links.Take(3).Select(link => link.Link).Order(),
            (await RunAsync(Grid, options with { Method = FortificationMethod.Nri })).Steps[3].Protected
        );

        InterdictionResult worstThree = await InterdictionAnalysis.RunAsync(
            Grid,
            new InterdictionOptions(3) { Method = InterdictionMethod.Exact },
            ClosureCases.Context()
        );
        Assert.Equal(
            worstThree.Best[0].Closure.Links.ToArray(),
            (await RunAsync(Grid, options with { Method = FortificationMethod.P1 })).Steps[3].Protected
        );

        FortificationResult drawn = await RunAsync(Grid, options with { Method = FortificationMethod.P2 });
        foreach ((FortificationStep before, FortificationStep after) in drawn.Steps.Zip(drawn.Steps.Skip(1)))
            Assert.Contains(Assert.Single(after.Protected.Except(before.Protected)), before.Worst.Closure.Links);
    }

    [Fact]
    public async Task The_bounds_hold_whenever_time_runs_out()
    {
        var options = new FortificationOptions(Closures: 2, Protect: 3) { Starts = 1 };
        double optimum = (await RunAsync(Grid, options)).Steps[3].Worst.Value;
        foreach (
            (int tasks, string? kind) in ((int, string?)[])
                [
                    (1, null),
                    (40, null),
                    (200, null),
                    (1, BranchTask.Kind.Name),
                    (9, BranchTask.Kind.Name),
                    (30, BranchTask.Kind.Name),
                ]
        )
        {
            using var pool = new ExpiringPool(tasks, kind);
            FortificationResult result = await FortificationAnalysis.RunAsync(Grid, options, pool.Context);
            Assert.NotEmpty(result.Warnings);
            Assert.InRange(optimum, result.LowerBound ?? 0, result.UpperBound ?? double.MaxValue);
            Assert.Equal(result.Status == ResultStatus.Optimal, result.Steps[^1].IsProven);
            Assert.True(result.Status == ResultStatus.Limit || result.Steps[3].Worst.Value == optimum);
            Assert.True(tasks > 1 || result.Status == ResultStatus.Limit);
        }
    }

    [Fact]
    public async Task The_digits_do_not_depend_on_the_threads()
    {
        var options = new FortificationOptions(Closures: 2, Protect: 4) { BothDirections = true };
        FortificationResult one = await RunAsync(Grid, options, threads: 1);
        FortificationResult many = await RunAsync(Grid, options, threads: 5);
        Assert.Equal(one.Steps.Select(step => step.Worst), many.Steps.Select(step => step.Worst));
        Assert.Equal(one.Steps.SelectMany(step => step.Protected), many.Steps.SelectMany(step => step.Protected));
        Assert.Equal(8, one.Steps[4].Protected.Length);
    }

    private static Task<FortificationResult> RunAsync(
        TrafficModel model,
        FortificationOptions options,
        int threads = 2
    ) => FortificationAnalysis.RunAsync(model, options, new AnalysisContext(new ThreadWorkPool(threads)));
}
