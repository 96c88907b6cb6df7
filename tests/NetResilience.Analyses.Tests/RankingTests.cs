using NetResilience.Analyses.Ranking;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

public class RankingTests
{
    [Fact]
    public async Task The_middle_link_of_Braess_is_flagged()
    {
        RankResult result = await RunAsync(BuiltInNetworks.Find("braess")!, new RankOptions());
        RankedLink middle = Assert.Single(result.Links, link => link.IsBraess == true);
        Assert.Equal((3, middle), (middle.Link, result.Links[^1]));

        // Six drivers take 92 with it and 83 without; on empty roads 10 and 50. Two of them use it, for 12.
        double[] expected = [6 * (83 - 92), 50 - 10, 1 - 92.0 / 83, 2, 1.2];
        Assert.All(expected.Zip(middle.Scores), pair => Approx.Equal(pair.First, pair.Second!.Value, 1e-8));
    }

    [SkippableFact]
    public async Task Sioux_h_ranks_as_in_the_paper_where_that_reproduces()
    {
        TrafficModel model = SharedData.Model("SiouxFalls", 0.81);
        async Task<int[]> TopAsync(RankMetric metric, int count) =>
            [
                .. (await RunAsync(model, new RankOptions { Metrics = [metric] }))
                    .Links.Take(count)
                    .Select(link => link.Link + 1),
            ];
        int[] byNri = await TopAsync(RankMetric.Nri, 3);
        Assert.Equal([43, 28, 60], byNri);
        Assert.Equal(
            [
                [25, 26],
                [16, 19],
                [49, 52],
            ],
            (await TopAsync(RankMetric.Importance, 6)).Chunk(2).Select(pair => pair.Order().ToArray())
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData(20.0)]
    public async Task Scores_equal_their_definitions(double? unservedCost)
    {
        int cutting = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            Measures undamaged = Measure(model, -1, unservedCost);
            RankResult result = await RunAsync(model, new RankOptions { UnservedCost = unservedCost });
            Assert.Equal(model.Network.Links.Length, result.Links.Length);
            Assert.Equal(
                result.Links.Select(link => link.Scores[0] ?? double.MaxValue).OrderDescending(),
                result.Links.Select(link => link.Scores[0] ?? double.MaxValue)
            );
            foreach (RankedLink link in result.Links)
            {
                Measures without = Measure(model, link.Link, unservedCost);
                string where = $"seed {seed}, link {link.Link}";
                Approx.Equal(without.CutOff - undamaged.CutOff, link.CutOffDemand, 1e-12, context: where);
                double Efficiency(Measures measures) =>
                    measures.Efficiencies.Where((_, pair) => double.IsFinite(undamaged.Efficiencies[pair])).Sum();
                if (Efficiency(undamaged) > 0)
                {
                    Approx.Equal(
                        1 - Efficiency(without) / Efficiency(undamaged),
                        link.Scores[2]!.Value,
                        1e-5,
                        1e-6,
                        where
                    );
                }

                if (link.CutOffDemand > 0 && unservedCost is null)
                {
                    Assert.Equal((null, null), (link.Scores[0], link.Scores[1]));
                    cutting++;
                    continue;
                }

                Approx.Equal(
                    without.Value - undamaged.Value,
                    link.Scores[0]!.Value,
                    1e-6,
                    1e-6 * undamaged.Value,
                    where
                );
                Approx.Equal(without.MeanFreeFlow - undamaged.MeanFreeFlow, link.Scores[1]!.Value, 1e-9, 1e-9, where);
            }
        }

        Assert.Equal(unservedCost is null, cutting > 10);
    }

    [Fact]
    public async Task A_time_limit_says_how_many_links_are_missing()
    {
        using var pool = new ExpiringPool(3, Interdiction.LinkLossTask.Kind.Name);
        RankResult result = await RankAnalysis.RunAsync(
            BuiltInNetworks.Find("braess")!,
            new RankOptions(),
            pool.Context
        );
        Assert.Equal((ResultStatus.Limit, 2), (result.Status, result.Links.Length));
        Assert.Contains("3 of 5", Assert.Single(result.Warnings));
    }

    // Cold solves of a network that is built without the link.
    private static Measures Measure(TrafficModel whole, int lost, double? unservedCost)
    {
        TrafficModel model = whole.With(
            new Network(whole.Network.Nodes, whole.Network.Links.Where((_, link) => link != lost))
        );
        var solver = new EquilibriumSolver(model, new TravelBehaviour { UnservedCost = unservedCost });
        SolveSummary summary = solver.Solve(model.Network.Capacities(), new StoppingRule(1e-13));
        double[] efficiencies =
        [
            .. model.Demand.Pairs.Select(
                (trips, pair) => (trips.Volume - solver.UnservedDemand(pair)) / solver.PairCosts[pair]
            ),
        ];
        var empty = Equilibrium.Solve(
            model.With(
                new Network(
                    model.Network.Nodes,
                    model.Network.Links.Select(link =>
                        link with
                        {
                            Delay = DelayFunction.Bpr(link.Delay.TravelTime(0, 1), b: 0),
                        }
                    )
                )
            )
        );
        double freeFlow = model
            .Demand.Pairs.Zip(empty.PairCosts, (trips, cost) =>
                trips.Volume * Math.Min(cost, unservedCost ?? double.PositiveInfinity)
            )
            .Where(double.IsFinite)
            .Sum();
        return new Measures(
            summary.TotalTravelTime + (unservedCost ?? 0) * summary.UnservedDemand,
            summary.CutOffDemand,
            efficiencies,
            freeFlow == 0 ? 0 : freeFlow / model.Demand.TotalVolume
        );
    }

    private static Task<RankResult> RunAsync(TrafficModel model, RankOptions options) =>
        RankAnalysis.RunAsync(model, options, ClosureCases.Context());

    private sealed record Measures(double Value, double CutOff, double[] Efficiencies, double MeanFreeFlow);
}
