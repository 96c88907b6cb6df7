using NetResilience.Analyses.Robustness;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

public class RobustnessTests
{
    [SkippableFact]
    public async Task Matches_the_reference_indices()
    {
        List<Dictionary<string, string>> expected = SharedData.Reference("robustness.csv");
        RobustnessResult result = await RunAsync(
            SharedData.Model("SiouxFalls"),
            new RobustnessOptions { Powers = [1, 2, 4], Retentions = [0.3, 0.5, 0.7, 0.9] }
        );
        Assert.Equal((ResultStatus.Converged, expected.Count), (result.Status, result.Rows.Length));
        foreach ((Dictionary<string, string> reference, RobustnessRow row) in expected.Zip(result.Rows))
        {
            Assert.Equal((reference.Number("power"), reference.Number("retention")), (row.Power!.Value, row.Retention));
            Approx.Equal(reference.Number("ue_index_percent"), row.UeIndexPercent!.Value, 1e-5);
            Approx.Equal(reference.Number("so_index_percent"), row.SoIndexPercent!.Value, 1e-5);
        }
    }

    [Fact]
    public async Task On_parallel_links_with_one_free_flow_time_the_indices_coincide()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SeededRandom(seed);
            double time = 1 + 9 * random.NextDouble();
            TrafficModel model = Parallel(
                random,
                () => DelayFunction.Bpr(time, 0.1 + random.NextDouble()),
                demandPerCapacity: 0.3 + random.NextDouble()
            );
            foreach (
                RobustnessRow row in (
                    await RunAsync(model, new RobustnessOptions { Powers = [0.5, 1, 2.5, 4], Retentions = [0.9, 0.4] })
                ).Rows
            )
            {
                Approx.Equal(row.UeIndexPercent!.Value, row.SoIndexPercent!.Value, 1e-6, context: $"seed {seed}");
                Approx.Equal(1, row.Degraded.PriceOfAnarchy!.Value, 1e-8);
                Approx.Equal(1, row.IndexRatio!.Value, 1e-6);
            }
        }
    }

    [Fact]
    public async Task The_system_optimum_index_stays_below_its_bound()
    {
        int rows = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            var options = new RobustnessOptions
            {
                Powers = [0.5, 1, 4],
                Retentions = [1, 0.8, 0.3],
                UnservedCost = seed % 3 == 0 ? 30 : null,
            };
            RobustnessResult result = await RunAsync(RandomNetworks.Awkward(seed, maxNodes: 12), options);
            foreach (RobustnessRow row in result.Rows.Where(row => row.SoIndexPercent is not null))
            {
                double kept = Math.Pow(row.Retention, row.Power!.Value);
                Assert.InRange(row.SoIndexPercent!.Value, -1e-6, (1 - kept) / kept * 100 * (1 + 1e-8));
                Assert.True(row.Degraded.PriceOfAnarchy >= 1 - 1e-8, $"seed {seed}");
                rows++;
            }
        }

        Assert.InRange(rows, 450, 540);
    }

    [Fact]
    public async Task On_linear_parallel_links_that_are_all_used_the_user_index_has_a_closed_form()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            // Times within a factor of two and k × d ≥ 2U keep every link in use.
            var random = new SeededRandom(seed);
            double k = 1 + random.NextDouble();
            TrafficModel model = Parallel(
                random,
                () => DelayFunction.Bpr(5 + 5 * random.NextDouble(), k, power: 1),
                demandPerCapacity: 2 + random.NextDouble()
            );
            double capacity = model.Network.Capacities().Sum();
            double demand = model.Demand.TotalVolume;
            foreach (RobustnessRow row in (await RunAsync(model, new RobustnessOptions())).Rows)
            {
                double retention = row.Retention;
                Assert.Equal(1, row.Power);
                Approx.Equal(
                    ((retention * capacity + k * demand) / (retention * capacity + k * retention * demand) - 1) * 100,
                    row.UeIndexPercent!.Value,
                    1e-7,
                    context: $"seed {seed}"
                );
                Assert.True(row.UeIndexPercent <= (1 - retention) / retention * 100);
            }
        }
    }

    [Fact]
    public async Task The_first_example_of_the_slides_is_more_robust_under_user_equilibrium()
    {
        (int From, int To, double Capacity)[] roads = [(0, 1, 100), (1, 2, 50), (1, 3, 60), (0, 2, 10), (0, 3, 20)];
        var network = new Network(
            Enumerable.Range(1, 4).Select(node => new Node($"{node}")),
            roads.Select((road, i) => new Link($"{i}", road.From, road.To, road.Capacity, DelayFunction.Bpr(10, b: 1)))
        );
        RobustnessResult result = await RunAsync(
            new TrafficModel(network, new Demand([new(0, 2, 10), new(0, 3, 20)])),
            new RobustnessOptions { Powers = [1, 2, 3, 4] }
        );
        Assert.Equal(36, result.Rows.Count(row => row.IndexRatio > 1));
    }

    [Fact]
    public async Task A_time_limit_leaves_whole_rows_and_a_warning()
    {
        using var pool = new ExpiringPool(8);
        RobustnessResult result = await RobustnessAnalysis.RunAsync(
            BuiltInNetworks.Find("braess")!,
            new RobustnessOptions(),
            pool.Context
        );
        Assert.Equal(ResultStatus.Limit, result.Status);
        Assert.Equal([0.9, 0.8], result.Rows.Select(row => row.Retention));
        Assert.Contains("2 of 9 rows", Assert.Single(result.Warnings));
    }

    private static TrafficModel Parallel(SeededRandom random, Func<DelayFunction> delay, double demandPerCapacity)
    {
        Link[] links =
        [
            .. Enumerable
                .Range(0, 2 + random.Next(6))
                .Select(link => new Link($"{link}", 0, 1, 10 + 90 * random.NextDouble(), delay())),
        ];
        return new TrafficModel(
            new Network([new Node("a"), new Node("b")], links),
            new Demand([new TripPair(0, 1, demandPerCapacity * links.Sum(link => link.Capacity))])
        );
    }

    private static Task<RobustnessResult> RunAsync(TrafficModel model, RobustnessOptions options) =>
        RobustnessAnalysis.RunAsync(model, options, ClosureCases.Context());
}
