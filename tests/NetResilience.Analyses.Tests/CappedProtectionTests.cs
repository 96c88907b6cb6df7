using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Protection.Capped;
using NetResilience.Networks;
using static NetResilience.Analyses.Tests.ProtectionCases;

namespace NetResilience.Analyses.Tests;

public class CappedProtectionTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 6)];

    [Theory]
    [InlineData(ProtectionMethod.Hedging, 0.5)]
    [InlineData(ProtectionMethod.Hedging, 2)]
    [InlineData(ProtectionMethod.Exact, 0.5)]
    [InlineData(ProtectionMethod.Exact, 2)]
    [Trait("Tier", "Slow")]
    public async Task One_road_has_a_closed_form(ProtectionMethod method, double budget)
    {
        // Serving x of 6 trips costs x / 8 + 5 x + 10000 (6 − x)², and the budget allows x up to 8 × budget.
        var model = new TrafficModel(
            new Network([new("a"), new("b")], [new("1", 0, 1, 8, DelayFunction.Bpr(5, b: 0))]),
            new Demand([new(0, 1, 6)])
        );
        double served = Math.Min(6 - 5.125 / 20_000, 8 * budget);

        ProtectionResult result = await ProtectionAnalysis.RunAsync(
            model,
            new ProtectionOptions([new("s", 1, [new(0, 0)])], budget) { Model = RecourseModel.Capped, Method = method },
            Context()
        );

        Assert.Equal(served / 8, result.Plan[0].Protection, 1e-4);
        Approx.Equal(5.125 * served + 10_000 * (6 - served) * (6 - served), result.Trial.Objective, 1e-5);
        Approx.Equal(360_000, result.Trial.UnprotectedObjective, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    [Trait("Tier", "Slow")]
    public async Task Hedging_agrees_with_the_big_M_program(int seed)
    {
        (TrafficModel model, ProtectionOptions options) = Ladder(seed, isLinear: seed % 3 > 0);
        options = options with
        {
            Model = RecourseModel.Capped,
            CvarWeight = seed % 4 == 0 ? 0.5 : 0,
            CvarLevel = 0.7,
            TimeLimit = TimeSpan.FromMinutes(3),
        };

        // SCIP is slow on BPR costs, so those cases have two scenarios.
        if (seed % 3 == 0)
        {
            options = options with
            {
                Scenarios = [.. options.Scenarios.Take(2).Select(scenario => scenario with { Probability = 0.5 })],
            };
        }

        ProtectionResult hedged = await ProtectionAnalysis.RunAsync(model, options, Context());
        ProtectionResult exact = await ProtectionAnalysis.RunAsync(
            model,
            options with
            {
                Method = ProtectionMethod.Exact,
            },
            Context()
        );

        Assert.Equal((ResultStatus.Converged, ResultStatus.Optimal), (hedged.Status, exact.Status));
        Approx.Equal(exact.Trial.Objective, hedged.Trial.Objective, 1e-4);
        Assert.InRange(hedged.LowerBound!.Value, 1, Math.Min(hedged.Trial.Objective, exact.Trial.Objective));
        Assert.InRange(exact.LowerBound!.Value, (1 - 1e-5) * exact.Trial.Objective, hedged.Trial.Objective);
        Assert.All(hedged.Rounds, round => Assert.InRange(round.MultiplierSum, 0, 1e-10));
        Assert.All(hedged.WorstProtected.Flows.Zip(hedged.WorstProtected.Capacities), link =>
            Assert.InRange(link.First, 0, link.Second + 1e-6)
        );
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Whole_links_agree_with_the_big_M_program()
    {
        (TrafficModel model, ProtectionOptions options) = Ladder(2, isLinear: true);
        options = options with
        {
            Model = RecourseModel.Capped,
            AllOrNothing = true,
            Budget = 2.5,
            TimeLimit = TimeSpan.FromMinutes(3),
        };

        ProtectionResult exact = await ProtectionAnalysis.RunAsync(
            model,
            options with
            {
                Method = ProtectionMethod.Exact,
            },
            Context()
        );

        Assert.Equal(ResultStatus.Optimal, exact.Status);
        Assert.Equal(exact.Shares(), (await ProtectionAnalysis.RunAsync(model, options, Context())).Shares());
    }

    [Fact]
    public void The_nearest_point_meets_the_conditions_for_an_optimum()
    {
        for (int seed = 1; seed <= 300; seed++)
        {
            var random = new SeededRandom(seed);
            double[] Draw(double low, double high) =>
                [.. Enumerable.Range(0, 1 + seed % 6).Select(_ => low + (high - low) * random.NextDouble())];
            (double[] targets, double[] weights, double[] upper, double[] inside) = (
                Draw(-3, 5),
                Draw(0.01, 100),
                Draw(1, 2),
                Draw(0, 1)
            );
            HalfSpace[] spaces =
            [
                .. Enumerable
                    .Range(0, seed % 9)
                    .Select(_ => Draw(-1, 1))
                    .Select(normal => new HalfSpace(normal, Vectors.Dot(normal, inside) + random.Next(2) * 0.1)),
            ];

            (double[] point, double[] multipliers) = NearestPoint.Find(targets, weights, upper, spaces)!.Value;

            foreach ((HalfSpace space, double multiplier) in spaces.Zip(multipliers))
            {
                Assert.InRange(
                    Vectors.Dot(space.Normal, point) - space.Limit,
                    multiplier > 0 ? -1e-8 : double.MinValue,
                    1e-8
                );
            }

            for (int i = 0; i < point.Length; i++)
            {
                Assert.Equal(
                    Math.Clamp(
                        targets[i]
                            - spaces.Select((space, row) => multipliers[row] * space.Normal[i]).Sum() / weights[i],
                        0,
                        upper[i]
                    ),
                    point[i],
                    1e-6
                );
            }
        }

        Assert.Null(NearestPoint.Find([0], [1], [1], [new([-1], -2)]));
    }
}
