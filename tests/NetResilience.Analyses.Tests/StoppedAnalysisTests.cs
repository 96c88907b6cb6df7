using NetResilience.Analyses.Calibration;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Restoration;
using NetResilience.Analyses.Work;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests;

/// <summary>What an analysis reports when its time runs out. A count of tasks stands for the clock.</summary>
public class StoppedAnalysisTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_stopped_sample_covers_the_full_mean_as_often_as_it_claims(bool isSorted)
    {
        const int Samples = 200;
        const int Size = 1000;
        var road = new Link("road", 0, 1, 10, DelayFunction.Linear(1, 1, 10));
        var model = new TrafficModel(new Network([new("a"), new("b")], [road]), new Demand([new(0, 1, 10)]));
        int covered = 0;
        for (int seed = 0; seed < Samples; seed++)
        {
            // Half are copies of the calm scenario, which is solved at once. A sorted table has those first.
            var random = new SeededRandom(seed);
            double[] left =
            [
                .. Enumerable.Range(0, Size).Select(_ => random.Next(2) == 0 ? 10 : 5 + 4 * random.NextDouble()),
            ];
            if (isSorted)
                left = [.. left.OrderDescending()];

            // Other lengths give the sorted tables other draws.
            Scenario[] scenarios =
            [
                .. left.Skip(isSorted ? 2 * seed : 0)
                    .Select((capacity, i) => new Scenario($"{i}", 1, [new(0, capacity)])),
            ];
            double mean = scenarios.Average(scenario => 10 * (1 + 100 / scenario.Damage[0].CapacityLeft));
            using var pool = new ExpiringPool(5 + seed % 5, ScenarioTask.Kind.Name);

            EvaluationResult result = await EvaluationAnalysis.RunAsync(
                model,
                new EvaluationOptions(scenarios) { UnservedCost = 1e3 },
                pool.Context
            );

            Assert.InRange(result.Scenarios.Length, 20, 200);
            (double low, double high) = result
                .DistributionOf(scenario => scenario.Outcome.Objective)
                .ConfidenceInterval()!
                .Value;
            covered += low <= mean && mean <= high ? 1 : 0;
        }

        Assert.InRange(covered, 0.9 * Samples, isSorted ? Samples : 0.99 * Samples);
    }

    [Fact]
    public void Rare_scenarios_that_were_solved_stand_for_those_that_were_not()
    {
        var random = new SeededRandom(3);
        double[] losses = [0, .. Enumerable.Range(0, 2000).Select(_ => 100 * random.NextDouble())];
        Scenario[] scenarios = [.. losses.Select((_, i) => new Scenario($"{i}", i == 0 ? 0.9 : 0.1 / 2000, []))];
        var sample = new ScenarioSample(scenarios);
        HashSet<Scenario> solved = [.. sample.InOrder.Take(200)];
        ScenarioOutcome OutcomeOf(Scenario scenario) => new(0, 0, losses[int.Parse(scenario.Name, provider: null)], 0);

        var kept = sample.Solved(scenario =>
            solved.Contains(scenario) ? new EvaluatedScenario(scenario, OutcomeOf(scenario), OutcomeOf(scenario)) : null
        );

        // By their own probabilities these would give about 0.55.
        Approx.Equal(5, new Distribution(kept.Select(one => (one.Outcome.Objective, one.Weight))).Mean, 0.2);
    }

    [Fact]
    public async Task GRASP_gives_a_closure_of_full_size_whenever_it_is_stopped()
    {
        TrafficModel model = BuiltInNetworks.Find("grid-5")!;
        foreach (
            InterdictionMethod method in (InterdictionMethod[])[InterdictionMethod.Grasp, InterdictionMethod.Enumerate]
        )
        {
            for (int tasks = 3; tasks < 120; tasks += 9)
            {
                using var pool = new ExpiringPool(tasks);
                InterdictionResult result = await InterdictionAnalysis.RunAsync(
                    model,
                    new InterdictionOptions(3) { Method = method },
                    pool.Context
                );
                Assert.Equal((ResultStatus.Limit, 3), (result.Status, result.Best[0].Closure.Links.Length));
            }
        }
    }

    [Fact]
    public async Task Ranges_that_were_not_worked_out_are_marked()
    {
        TrafficModel model = ClassicNetworks.NguyenDupuis();
        using var pool = new ExpiringPool(2, RangeTask.Kind.Name);
        var options = new CalibrationOptions(CostForm.Bpr, 0, 2);

        CalibrationResult result = await CalibrationAnalysis.RunOnGeneratedAsync(
            model,
            Observations.VariedTrips(model, 3, 1),
            0,
            1,
            options,
            pool.Context
        );

        int unknown = result.Estimates.Count(estimate => !estimate.HasRange);
        Assert.InRange(unknown, 1, 3);
        Assert.Equal(ResultStatus.Limit, result.Status);
        Assert.Contains($"ranges of {unknown} parameters", Assert.Single(result.Warnings));
    }

    [Fact]
    public async Task A_stopped_order_is_by_gain_for_time_and_not_by_id()
    {
        // Three separate roads, each with a bypass. The last is the busiest, and the quickest to repair.
        Link[] links =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(i => new Link($"{i}", i % 3 * 2, i % 3 * 2 + 1, 10, DelayFunction.Bpr(i < 3 ? 1 : 9, b: 0))),
        ];
        var network = new Network(Enumerable.Range(0, 6).Select(node => new Node($"{node}")), links);
        var model = new TrafficModel(network, new Demand([new(0, 1, 1), new(2, 3, 2), new(4, 5, 3)]));
        RepairOption[] repairs =
        [
            .. Enumerable.Range(0, 3).Select(link => new RepairOption(link, "fix", 1, 10) { Duration = 3 - link }),
        ];
        var options = new RestorationOptions([new(0, 0), new(1, 0), new(2, 0)], repairs, [])
        {
            Plan = repairs,
            Crews = 1,
        };
        using var pool = new ExpiringPool(1);

        RestorationResult result = await RestorationAnalysis.RunAsync(model, options, pool.Context);

        Assert.Equal(ResultStatus.Limit, result.Order!.Status);
        Assert.Equal([2, 1, 0], result.Order.Repairs.Select(scheduled => scheduled.Repair.Link));
    }

    [Fact]
    public async Task A_limit_that_is_kept_changes_no_figure()
    {
        (TrafficModel model, ProtectionOptions protect) = ProtectionCases.Ladder(1, isLinear: false);
        RepairOption[] repairs =
        [
            .. Enumerable.Range(0, 4).Select(link => new RepairOption(link, "fix", 1, 6) { Duration = 1 + link }),
        ];
        var restore = new RestorationOptions(
            [.. repairs.Select(repair => new LinkDamage(repair.Link, 2))],
            repairs,
            [3]
        )
        {
            Crews = 1,
        };
        var interdict = new InterdictionOptions(2) { Method = InterdictionMethod.Enumerate };
        async Task<double[]> FiguresAsync(AnalysisContext context)
        {
            RestorationResult restored = await RestorationAnalysis.RunAsync(model, restore, context);
            return
            [
                restored.PlansSolved,
                restored.Order!.AccumulatedLoss,
                (await InterdictionAnalysis.RunAsync(model, interdict, context)).SetsSolved,
                (await ProtectionAnalysis.RunAsync(model, protect, context)).Trial.Objective,
            ];
        }

        Assert.Equal(
            await FiguresAsync(ClosureCases.Context()),
            await FiguresAsync(ClosureCases.Context().WithTimeLimit(TimeSpan.FromDays(1)))
        );
    }

    [Fact]
    public async Task Protection_without_any_round_says_that_its_plan_is_a_rule_of_thumb()
    {
        (TrafficModel model, ProtectionOptions options) = ProtectionCases.Ladder(1, isLinear: false);
        using var pool = new ExpiringPool(1);

        ProtectionResult result = await ProtectionAnalysis.RunAsync(
            model,
            options with
            {
                UnservedCost = ProtectionCases.UnservedCost,
            },
            pool.Context
        );

        Assert.Contains("rule of thumb", Assert.Single(result.Warnings));
        Assert.Null(result.MeanValueObjective);
        Assert.InRange(result.Cost, 0.1, options.Budget * (1 + 1e-9));
        Approx.Equal(ProtectionCases.Objective(model, options, result.Shares()), result.Trial.Objective, 1e-7);
    }

    [Fact]
    public async Task A_search_that_cannot_end_needs_something_to_stop_it()
    {
        TrafficModel model = BuiltInNetworks.Find("grid-6")!;
        var options = new InterdictionOptions(30) { Method = InterdictionMethod.Exact, Starts = 1 };
        InputException refusal = await Assert.ThrowsAsync<InputException>(() =>
            InterdictionAnalysis.RunAsync(model, options, ClosureCases.Context())
        );
        Assert.Contains("cannot end", refusal.Message);

        using var pool = new ExpiringPool(3);
        Assert.Equal(ResultStatus.Limit, (await InterdictionAnalysis.RunAsync(model, options, pool.Context)).Status);

        // Thirty cheap links and many dear ones make few sets.
        Candidate[] costs =
        [
            .. Enumerable.Range(0, model.Network.Links.Length).Select(link => new Candidate(link, link < 30 ? 1 : 30)),
        ];
        Assert.Null(InterdictionAnalysis.WhyEndless(model.Network, options with { Candidates = costs, Budget = 30 }));
    }

    [Fact]
    public async Task Calibration_and_its_pipeline_report_equilibria_that_stall()
    {
        TrafficModel model = BuiltInNetworks.Find("grid-3h")!;
        var calibration = new CalibrationOptions(CostForm.Bpr, 0.1, 0.2) { Gap = 1e-30 };
        CalibrationResult calibrated = await CalibrationAnalysis.RunOnGeneratedAsync(
            model,
            Observations.VariedTrips(model, 20, 1),
            0,
            1,
            calibration,
            ClosureCases.Context()
        );
        var protection = new ProtectionOptions([new Scenario("one", 1, [new(0, 1)])], Budget: 0.5)
        {
            Gap = 1e-30,
            MaxRounds = 2,
        };
        var options = new PipelineOptions(calibration, protection)
        {
            Trials = 1,
            Volume = 5 * Observations.UsualVolume(model.Network),
        };
        PipelineResult piped = await PipelineAnalysis.RunAsync(model, options, ClosureCases.Context());

        Assert.Equal((ResultStatus.Limit, ResultStatus.Limit), (calibrated.Status, piped.Status));
        Assert.Contains(calibrated.Warnings, warning => warning.Contains("stalled"));
        Assert.Contains(piped.Warnings, warning => warning.Contains("stalled"));
    }

    [Fact]
    public void Batches_that_a_journal_has_in_the_former_order_are_kept()
    {
        int[][] batches = Rounds.Batches([5, 3, 1, 6, 4, 2, 7], [1, 2, 3, 4, 5, 6, 7], 2, batch => batch[0] is 1 or 5);
        Assert.Equal(
            [
                [1, 2],
                [5, 6],
                [3, 4],
                [7],
            ],
            batches
        );
    }
}
