using System.Text.Json.Nodes;
using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Protection.Hedging;
using NetResilience.Analyses.Work;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using static NetResilience.Analyses.Tests.ProtectionCases;

namespace NetResilience.Analyses.Tests;

public class ProtectionTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [SkippableFact]
    public async Task Sioux_Falls_meets_the_reference()
    {
        JsonNode reference = JsonNode.Parse(File.ReadAllText(SharedData.PathOf("reference", "protection.json")))!;
        TrafficModel model = SharedData.Model("SiouxFalls");
        IReadOnlyList<Scenario> scenarios = ScenarioTable.Read(
            SharedData.PathOf("data", "scenarios", "sioux-falls-6.csv"),
            model.Network,
            new InputLog()
        );

        ProtectionResult result = await ProtectionAnalysis.RunAsync(
            model,
            new ProtectionOptions(scenarios, (double)reference["budget"]!),
            Context()
        );

        double objective = (double)reference["objective"]!;
        Assert.Equal(ResultStatus.Converged, result.Status);
        Assert.InRange(result.Trial.Objective, result.LowerBound!.Value, 1.0005 * objective);
        Assert.InRange(result.LowerBound.Value, 0.97 * objective, objective);
        Approx.Equal((double)reference["unprotected"]!, result.Trial.UnprotectedObjective, 1e-7);
        Assert.All(result.Plan, link =>
            Assert.Equal((double)reference["plan"]![model.Network.Links[link.Link].Id]!, link.Protection, 0.03)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    [Trait("Tier", "Slow")]
    public async Task Hedging_agrees_with_a_direct_solve_of_all_scenarios(int seed)
    {
        (TrafficModel model, ProtectionOptions options) = Ladder(seed, isLinear: seed % 2 == 0);
        options = options with
        {
            UnservedCost = UnservedCost,
            CvarWeight = seed % 3 / 2.0,
            CvarLevel = 0.7,
            TimeValue = seed % 4 == 0 ? 0.01 : 1,
            Tolerance = 1e-4,
        };

        ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, Context());

        double direct = DirectSolve(model, options);
        Assert.Equal(ResultStatus.Converged, result.Status);
        Approx.Equal(direct, result.Trial.Objective, 3e-4);
        Approx.Equal(Objective(model, options, result.Shares()), result.Trial.Objective, 1e-8);
        Approx.Equal(Objective(model, options, new double[4]), result.Trial.UnprotectedObjective, 1e-8);
        Assert.InRange(result.LowerBound!.Value, 0.85 * direct, Math.Min(direct, result.Trial.Objective));
        Assert.InRange(Cost(options, result.Shares()), 0, options.Budget * (1 + 1e-12));
        Assert.NotEmpty(result.Rounds);
        Assert.All(result.Rounds, round => Assert.InRange(round.MultiplierSum, 0, 1e-10));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Whole_links_are_chosen_as_by_brute_force(int seed)
    {
        (TrafficModel model, ProtectionOptions options) = Ladder(seed, isLinear: seed % 2 == 0);
        options = options with
        {
            UnservedCost = UnservedCost,
            AllOrNothing = true,
            Budget = options.Budget + 0.5,
            CvarWeight = seed % 3 / 2.0,
            CvarLevel = 0.7,
        };
        double least = Enumerable
            .Range(0, 16)
            .Select(code => (double[])[code & 1, code >> 1 & 1, code >> 2 & 1, code >> 3])
            .Where(plan => Cost(options, plan) <= options.Budget)
            .Min(plan => Objective(model, options, plan));

        ProtectionResult exact = await ProtectionAnalysis.RunAsync(
            model,
            options with
            {
                Method = ProtectionMethod.Exact,
            },
            Context()
        );
        ProtectionResult hedged = await ProtectionAnalysis.RunAsync(model, options, Context());

        Assert.Equal((ResultStatus.Optimal, ResultStatus.Heuristic), (exact.Status, hedged.Status));
        Approx.Equal(least, exact.Trial.Objective, 1e-8);
        Approx.Equal(least, hedged.Trial.Objective, 1e-8);
        Assert.All(hedged.Shares(), share => Assert.True(share is 0 or 1));
        Assert.InRange(hedged.LowerBound!.Value, 0, least);
    }

    [Fact]
    public async Task The_bound_holds_on_awkward_networks_and_rough_equilibria()
    {
        for (int seed = 1; seed <= 25; seed++)
        {
            (TrafficModel model, var random) = (RandomNetworks.Awkward(seed, maxNodes: 8), new SeededRandom(seed));
            Scenario[] scenarios =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(i => new Scenario(
                        $"s{i}",
                        1.0 / 3,
                        [
                            .. Enumerable
                                .Range(0, 3)
                                .Where(_ => random.Next(3) > 0)
                                .Select(link => new LinkDamage(
                                    link,
                                    random.Next(3) / 4.0 * model.Network.Links[link].Capacity
                                )),
                        ]
                    )),
            ];
            var options = new ProtectionOptions(scenarios, 1)
            {
                UnservedCost = UnservedCost,
                Costs = new Dictionary<int, double>(),
                Gap = seed % 2 == 0 ? 1e-2 : 1e-10,
                MaxRounds = 40,
            };

            ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, Context());

            double[][] others =
            [
                [0, 0, 0],
                [1, 0, 0],
                [0, 1, 0],
                [0, 0, 1],
                [0.33, 0.33, 0.33],
            ];
            Assert.InRange(
                result.LowerBound!.Value,
                0,
                Math.Min(result.Trial.Objective, others.Min(plan => Objective(model, options, plan)))
            );
            Assert.InRange(result.Trial.Objective, 0, result.Trial.UnprotectedObjective);
            Assert.InRange(result.Cost, 0, 1 + 1e-12);
        }
    }

    [Fact]
    public async Task On_separate_roads_the_plan_its_bound_and_the_stochastic_value_have_a_closed_form()
    {
        // A road with x trips and time x / u costs x² / u. Destroyed with chances 0.9 and 0.1, two of them share the
        // budget as √0.9 to √0.1.
        Link Road(int from) => new($"{from}", from, from + 1, 1, DelayFunction.Linear(0, 1));
        var model = new TrafficModel(
            new Network(Enumerable.Range(0, 4).Select(node => new Node($"{node}")), [Road(0), Road(2)]),
            new Demand([new(0, 1, 10), new(2, 3, 10)])
        );
        var options = new ProtectionOptions([new("a", 0.9, [new(0, 0)]), new("b", 0.1, [new(1, 0)])], 1)
        {
            UnservedCost = 1000,
            Tolerance = 1e-6,
        };

        ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, Context());

        Assert.Equal(0.75, result.Plan[0].Protection, 1e-4);
        Approx.Equal(1 + 100 + 90 / 0.75 + 10 / 0.25, result.Trial.Objective, 1e-8);
        Approx.Equal(result.Trial.Objective, result.LowerBound!.Value, 2e-5);

        // Under the mean damage the second road keeps 0.9 and gets nothing, so its trips stay home when it fails.
        Approx.Equal(1 + 100 + 90 + 0.1 * 10 * 1000, result.MeanValueObjective!.Value, 1e-6);
    }

    [Fact]
    public async Task A_closed_link_of_constant_time_is_kept_open_with_a_warning()
    {
        var model = new TrafficModel(
            new Network([new("a"), new("b")], [new("1", 0, 1, 5, DelayFunction.Bpr(3, b: 0))]),
            new Demand([new(0, 1, 10)])
        );

        ProtectionResult result = await ProtectionAnalysis.RunAsync(
            model,
            new ProtectionOptions([new("s", 1, [new(0, 0)])], 1),
            Context()
        );

        Approx.Equal(30, result.Trial.Objective, 1e-5);
        Assert.Contains("all-or-nothing protection", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(RecourseModel.Congestion, 2, null)]
    [InlineData(RecourseModel.Capped, 2, null)]
    [InlineData(RecourseModel.Congestion, 20, 1e9)]
    [InlineData(RecourseModel.Congestion, 20, 1e-6)]
    public async Task Hedging_that_does_not_converge_says_limit_and_returns_a_feasible_evaluated_plan(
        RecourseModel recourse,
        int rounds,
        double? rho
    )
    {
        (TrafficModel model, ProtectionOptions options) = Ladder(1, isLinear: false);
        options = options with
        {
            Model = recourse,
            UnservedCost = recourse == RecourseModel.Capped ? null : UnservedCost,
            MaxRounds = rounds,
            Rho = rho,
        };

        ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, Context());

        Assert.Equal((ResultStatus.Limit, rounds), (result.Status, result.Rounds.Length));
        Assert.Contains("did not converge", result.Warnings[0]);
        Assert.InRange(Cost(options, result.Shares()), 0, options.Budget * (1 + 1e-12));
        Assert.Equal(options.Scenarios, result.Trial.Scenarios.Select(scenario => scenario.Scenario));
        if (recourse == RecourseModel.Congestion)
            Approx.Equal(Objective(model, options, result.Shares()), result.Trial.Objective, 1e-8);
    }

    [Fact]
    public async Task Without_time_there_is_still_an_evaluated_plan()
    {
        (TrafficModel model, ProtectionOptions options) = Ladder(2, isLinear: true);

        ProtectionResult result = await ProtectionAnalysis.RunAsync(
            model,
            options with
            {
                UnservedCost = UnservedCost,
            },
            Context() with
            {
                TimeLimit = new CancellationToken(canceled: true),
            }
        );

        Assert.Equal((ResultStatus.Limit, null, null), (result.Status, result.LowerBound, result.MeanValueObjective));
        Approx.Equal(Objective(model, options, result.Shares()), result.Trial.Objective, 1e-8);
    }

    [Fact]
    public async Task Scenarios_travel_in_batches_that_stay_with_their_worker_and_hold_only_their_damaged_links()
    {
        (TrafficModel model, var pool) = (ClassicNetworks.NguyenDupuis(), new RecordingPool());
        Scenario[] scenarios =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(i => new Scenario($"s{i}", 1.0 / 200, [new(i % 9, 50 + i / 4.0), new(9 + i % 7, 100)])),
        ];
        var options = new ProtectionOptions(scenarios, 3) { MaxRounds = 3 };

        ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, new AnalysisContext(pool));

        HedgingTask[] tasks =
        [
            .. pool.Tasks(HedgingTask.Kind).Where(task => task.Subproblems[0].Damage.Links.Length == 2),
        ];
        Assert.Equal(4 * 200, tasks.Sum(task => task.Subproblems.Length));
        Assert.InRange(tasks.Length, 1, 400);
        Assert.All(tasks.GroupBy(task => task.Batch), batch =>
            Assert.Single(batch.Select(task => task.Subproblems[0].Damage).Distinct())
        );
        Assert.All(tasks, task =>
            Assert.InRange(
                MemoryPack.MemoryPackSerializer.Serialize(task).Length,
                1,
                100 + 250 * task.Subproblems.Length
            )
        );
        Assert.Equal(
            result.Shares(),
            (await ProtectionAnalysis.RunAsync(model, options, Context(threads: 1))).Shares()
        );
    }

    [Fact]
    public async Task Bad_options_are_refused()
    {
        (TrafficModel model, ProtectionOptions good) = Ladder(1, isLinear: true);
        (ProtectionOptions Options, string Cause)[] cases =
        [
            (good with { Rho = 0 }, "ρ must be above 0"),
            (good with { Scenarios = [] }, "no scenario"),
            (good with { Scenarios = [good.Scenarios[0]] }, "sum to 1"),
            (good with { Budget = double.NaN }, "budget"),
            (good with { Method = ProtectionMethod.Exact }, "`model` capped or `all-or-nothing`"),
        ];
        foreach ((ProtectionOptions options, string cause) in cases)
        {
            Assert.Contains(
                cause,
                (
                    await Assert.ThrowsAsync<InputException>(() =>
                        ProtectionAnalysis.RunAsync(model, options, Context())
                    )
                ).Message
            );
        }
    }
}
