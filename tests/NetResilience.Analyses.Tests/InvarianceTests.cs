using NetResilience.Analyses.Expansion;
using NetResilience.Analyses.Fortification;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Ranking;
using NetResilience.Analyses.Restoration;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>Renaming and reordering the links changes no answer.</summary>
public class InvarianceTests
{
    private const int Cases = 40;

    [Fact]
    public async Task Nor_the_worst_closures_the_best_fortification_or_the_ranking()
    {
        for (int seed = 0; seed < Cases; seed++)
        {
            (TrafficModel model, TrafficModel other, int[] moved) = Twins(seed);
            InterdictionOptions rules = ClosureCases.Rules(
                new InterdictionOptions(2) { Method = InterdictionMethod.Exact },
                model,
                seed
            ) with
            {
                BothDirections = seed % 4 < 3,
            };
            Candidate[]? candidates = rules.Candidates?.Select(one => one with { Link = moved[one.Link] }).ToArray();

            async Task<double[]> AnswersAsync(TrafficModel on, IReadOnlyList<Candidate>? listed)
            {
                InterdictionResult worst = await InterdictionAnalysis.RunAsync(
                    on,
                    rules with
                    {
                        Candidates = listed,
                    },
                    ClosureCases.Context()
                );
                var protect = new FortificationOptions(Closures: 1, Protect: 2)
                {
                    BothDirections = true,
                    CutOffCost = 50,
                };
                FortificationResult plan = await FortificationAnalysis.RunAsync(on, protect, ClosureCases.Context());
                RankResult ranking = await RankAnalysis.RunAsync(
                    on,
                    new RankOptions { Metrics = [RankMetric.Nri] },
                    ClosureCases.Context()
                );
                Assert.Equal((ResultStatus.Optimal, ResultStatus.Optimal), (worst.Status, plan.Status));
                double undamaged = ranking.Undamaged.Summary.TotalTravelTime;
                return
                [
                    .. worst.Best.Select(outcome => outcome.Value),
                    .. plan.Steps.Select(step => step.Worst.Value),
                    .. ranking.Links.Select(link => undamaged + link.Scores[0] ?? link.CutOffDemand),
                ];
            }

            AssertSame(await AnswersAsync(model, rules.Candidates), await AnswersAsync(other, candidates), seed);
        }
    }

    [Fact]
    public async Task Nor_the_best_protection_repairs_or_expansion()
    {
        for (int seed = 0; seed < Cases; seed++)
        {
            (TrafficModel model, TrafficModel other, int[] moved) = Twins(seed);
            int[] struck =
            [
                .. Enumerable
                    .Range(0, model.Network.Links.Length)
                    .Where(link => !model.Network.Links[link].IsClosed)
                    .Take(3),
            ];

            async Task<double[]> AnswersAsync(TrafficModel on, int[] links)
            {
                LinkDamage[] damage =
                [
                    .. links
                        .Select((link, i) => new LinkDamage(link, i * on.Network.Links[link].Capacity / 4))
                        .OrderBy(one => one.Link),
                ];
                var protect = new ProtectionOptions([new Scenario("all", 1, [.. damage])], Budget: 1)
                {
                    AllOrNothing = true,
                    Method = ProtectionMethod.Exact,
                };
                RepairOption[] repairs =
                [
                    .. links.Select(
                        (link, i) => new RepairOption(link, "fix", 1 + i, on.Network.Links[link].Capacity / 2)
                    ),
                ];
                var restore = new RestorationOptions(damage, repairs, [3])
                {
                    Elasticity = 0,
                    Method = RestorationMethod.Exact,
                };
                Dictionary<int, LaneRule> lanes = Enumerable
                    .Range(0, on.Network.Links.Length)
                    .ToDictionary(
                        link => link,
                        link =>
                            links.Contains(link)
                                ? new LaneRule(Cost: 1, MaxLost: 0.2)
                                : new LaneRule(MaxAdded: 0, MaxLost: 0)
                    );
                var expand = new ExpansionOptions(1, [0.2])
                {
                    Flow = FlowModel.Ue,
                    Method = ExpansionMethod.Exact,
                    LaneCapacity = 5,
                    Rules = lanes,
                    Starts = 1,
                };

                ProtectionResult protection = await ProtectionAnalysis.RunAsync(on, protect, ClosureCases.Context());
                RestorationResult restoration = await RestorationAnalysis.RunAsync(on, restore, ClosureCases.Context());
                ExpansionResult expansion = await ExpansionAnalysis.RunAsync(on, expand, ClosureCases.Context());
                return
                [
                    protection.Trial.Objective,
                    restoration.Fronts[0].Points[0].Plan.Outcome.TotalTravelTime,
                    expansion.Limits[0].Plan.Traffic.Objective,
                ];
            }

            AssertSame(
                await AnswersAsync(model, struck),
                await AnswersAsync(other, Array.ConvertAll(struck, link => moved[link])),
                seed
            );
        }
    }

    [Fact]
    public async Task A_declared_road_stays_whole_beside_its_twin()
    {
        var delay = DelayFunction.Bpr(1);
        Link[] links =
        [
            new("x", 0, 1, 5, delay),
            new("r:ba", 1, 0, 9, delay),
            new("r:ab", 0, 1, 5, delay),
            new("y", 1, 0, 5, delay),
        ];
        var model = new TrafficModel(
            new Network([new("a"), new("b")], links),
            new Demand([new(0, 1, 9), new(1, 0, 9)])
        );

        InterdictionResult result = await InterdictionAnalysis.RunAsync(
            model,
            new InterdictionOptions(1) { BothDirections = true, Method = InterdictionMethod.Enumerate },
            ClosureCases.Context()
        );

        Assert.Equal(["1 2", "0 3", ""], result.Best.Select(outcome => string.Join(' ', outcome.Closure.Links)));
        Assert.Empty(result.Warnings);
    }

    // A model with parallel links or with ties, and the same under other names and in another order. Each link's
    // index in the second is given by its index in the first.
    private static (TrafficModel Model, TrafficModel Other, int[] Moved) Twins(int seed)
    {
        TrafficModel model = seed % 2 == 0 ? RandomNetworks.Awkward(seed, maxNodes: 6) : RandomNetworks.Tied(seed);
        Network shuffled = RandomNetworks.Shuffled(model, seed).Network;
        int[] moved = [.. model.Network.Links.Select(link => shuffled.FindLink(link.Id)!.Value)];
        var renamed = new Network(
            shuffled.Nodes,
            shuffled.Links.Select((link, index) => link with { Id = $"{index}" })
        );
        return (model, model.With(renamed), moved);
    }

    private static void AssertSame(double[] expected, double[] actual, int seed)
    {
        Assert.Equal(expected.Length, actual.Length);
        foreach ((int index, double value) in expected.Index())
            Approx.Equal(value, actual[index], 1e-5, 1e-9, $"seed {seed}, figure {index}");
    }
}
