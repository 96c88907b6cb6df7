using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Analyses.Expansion;
using NetResilience.Analyses.Work;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests.Expansion;

public class ExpansionTests
{
    private static readonly JsonSerializerOptions WithInfinity = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static IEnumerable<object[]> Seeds =>
        from seed in Enumerable.Range(1, 12)
        from flow in Enum.GetValues<FlowModel>()
        select (object[])[flow, seed];

    private static Task<ExpansionResult> RunAsync(TrafficModel model, ExpansionOptions options, int threads = 2) =>
        ExpansionAnalysis.RunAsync(model, options, new AnalysisContext(new ThreadWorkPool(threads)));

    // Two roads in a row, with 2 lanes and 1, and 2,500 trips over both.
    private static TrafficModel Corridor() =>
        new(
            new Network(
                [new Node("a"), new Node("b"), new Node("c")],
                [
                    new Link("wide", 0, 1, 4000, DelayFunction.Bpr(10)) { Length = 10 },
                    new Link("narrow", 1, 2, 2000, DelayFunction.Bpr(2)) { Length = 2 },
                ]
            ),
            new Demand([new TripPair(0, 2, 2500)])
        );

    [Theory]
    [MemberData(nameof(Seeds))]
    [Trait("Tier", "Slow")]
    public async Task Exact_gives_the_optimum_of_trying_everything_and_the_other_methods_enclose_it(
        FlowModel flow,
        int seed
    )
    {
        var small = new SmallCase(seed, flow);
        (Dictionary<string, double> worst, double optimum) = small.TryEverything();
        double noise = (flow == FlowModel.Ue ? 1e-7 : 1e-9) * optimum;
        foreach (ExpansionMethod method in Enum.GetValues<ExpansionMethod>())
        {
            LimitOutcome found = (await RunAsync(small.Model, small.Options with { Method = method })).Limits[0];
            Assert.All(found.Iterations, step =>
                Assert.InRange(optimum, step.LowerBound - noise, step.UpperBound!.Value + noise)
            );
            Assert.InRange(optimum, found.LowerBound - noise, found.Plan.UpperBound!.Value + noise);
            Assert.True(
                found.Plan.Cost <= small.Options.Budget
                    && found.Plan.Traffic.Objective <= found.Greedy.Traffic.Objective + noise
            );
            foreach (PlanOutcome plan in (PlanOutcome[])[found.Plan, found.Greedy, found.Unexpanded])
            {
                double truth = worst[SmallCase.Key(plan.Added)];
                Assert.InRange(truth, plan.Traffic.Objective - noise, plan.UpperBound!.Value + noise);
                Assert.True(plan.Lost.Sum() <= found.Limit + 1e-9);
                if (method == ExpansionMethod.Exact)
                    Approx.Equal(truth, plan.Traffic.Objective, 1e-7);
            }

            Assert.True(method != ExpansionMethod.Exact || found.Status == ResultStatus.Optimal);
            if (found.Status == ResultStatus.Optimal)
                Approx.Equal(optimum, found.Plan.Traffic.Objective, 1e-7);
        }
    }

    [Fact]
    public async Task A_corridor_has_the_figures_worked_out_by_hand()
    {
        ExpansionResult result = await RunAsync(
            Corridor(),
            new ExpansionOptions(15, [1.6])
            {
                Method = ExpansionMethod.Exact,
                Scenarios = [new Scenario("slip", 1, [new LinkDamage(0, 1000)])],
            }
        );
        LimitOutcome limit = result.Limits[0];
        const double Narrow = 2 * (2000 + 5 * 500),
            NarrowHit = 2 * (800 * (1 + 5 + 32.8) + 118.15 * 100);
        Approx.Equal(25_000 + Narrow, result.Undamaged.Unexpanded.TotalTravelTime, 1e-12);
        Approx.Equal(
            10 * (800 * (1 + 5 + 32.8) + 118.15 * 100) + Narrow,
            limit.Unexpanded.Traffic.TotalTravelTime,
            1e-12
        );
        Assert.Equal([1, 0], limit.Plan.Added.ToArray());
        Approx.Equal(25_000 + NarrowHit, limit.Plan.Traffic.TotalTravelTime, 1e-12);
        Approx.Equal(
            10 * (1000 + 5 * 1000 + 32.8 * 500) + Narrow,
            result.Scenarios[0].Unexpanded.TotalTravelTime,
            1e-12
        );
        Approx.Equal(25_000 + Narrow, result.Scenarios[0].Expanded.TotalTravelTime, 1e-12);

        // The narrow road is the more congested one until the adversary acts, and the rankings look no further.
        Approx.Equal(10 * (2000 + 5 * 500) + NarrowHit, limit.Baselines.VolumeOverCapacity, 1e-12);
    }

    [Fact]
    public async Task A_given_plan_is_assessed_as_it_is()
    {
        LimitOutcome limit = (
            await RunAsync(Corridor(), new ExpansionOptions(0, [0.6]) { Plan = new Dictionary<int, int> { [1] = 3 } })
        ).Limits[0];
        Assert.Equal([0, 3], limit.Plan.Added.ToArray());
        Assert.Equal((9, ResultStatus.Optimal), (limit.Plan.Cost, limit.Status));
        Approx.Equal(30_000, limit.Plan.Traffic.TotalTravelTime, 1e-12);
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task Iowa_has_the_reference_values_and_the_adversary_meets_every_one()
    {
        TrafficModel iowa = IowaStandIn.Model();
        List<Dictionary<string, string>> rows = SharedData.Reference("iowa.csv");
        Dictionary<string, string>[] worst = [.. rows.Where(row => row["status"] == "at least")];
        ExpansionResult result = await RunAsync(
            iowa,
            new ExpansionOptions(0, [.. worst.Select(row => row.Number("lanes_lost"))])
            {
                Starts = 4,
                Scenarios = [IowaStandIn.Flood(iowa.Network)],
            }
        );
        Approx.Equal(
            rows.Single(row => row["case"] == "undamaged").Number("hours"),
            result.Undamaged.Unexpanded.TotalTravelTime / 60,
            1e-9
        );
        Approx.Equal(
            rows.Single(row => row["case"] == "flood.csv").Number("hours"),
            result.Scenarios[0].Unexpanded.TotalTravelTime / 60,
            1e-9
        );
        Assert.Equal(5, worst.Length);
        foreach ((Dictionary<string, string> row, LimitOutcome limit) in worst.Zip(result.Limits))
        {
            // The reference is rounded to a thousandth of an hour.
            Assert.InRange(
                limit.Plan.Traffic.TotalTravelTime,
                60 * (row.Number("hours") - 0.0005),
                limit.Plan.UpperBound!.Value
            );
            Assert.All(
                [limit.Baselines.Paper!.Value, limit.Baselines.VolumeOverCapacity, limit.Baselines.CongestionIndex],
                value => Assert.True(value <= limit.Plan.Traffic.Objective * (1 + 1e-9))
            );
        }

        // As in the paper's Figure 4, though a ranking can win at a single limit.
        Assert.True(
            result.Limits.Sum(limit => limit.Baselines.Paper)
                > result.Limits.Sum(limit =>
                    Math.Max(limit.Baselines.VolumeOverCapacity, limit.Baselines.CongestionIndex)
                )
        );
    }

    [Theory]
    [InlineData(FlowModel.Blocks)]
    [InlineData(FlowModel.Ue)]
    [Trait("Tier", "Slow")]
    public async Task The_digits_depend_neither_on_the_threads_nor_on_the_other_limits(FlowModel flow)
    {
        TrafficModel grid = BuiltInNetworks.Find("grid-3h", 3)!;
        var options = new ExpansionOptions(3, [4])
        {
            Flow = flow,
            Starts = 2,
            Iterations = 3,
            LaneCapacity = grid.Network.Links[0].Capacity / 2,
            Rules = UnitCosts(grid),
        };
        LimitOutcome alone = (await RunAsync(grid, options, threads: 1)).Limits[0],
            listed = (await RunAsync(grid, options with { Limits = [2, 4] }, threads: 3)).Limits[1];
        Assert.True(alone.PlansTried > 2);
        Assert.Equal(JsonSerializer.Serialize(alone, WithInfinity), JsonSerializer.Serialize(listed, WithInfinity));
    }

    [Theory]
    [InlineData(ExpansionMethod.Benders, FlowModel.Blocks)]
    [InlineData(ExpansionMethod.Exact, FlowModel.Blocks)]
    [InlineData(ExpansionMethod.Exact, FlowModel.Ue)]
    [Trait("Tier", "Slow")]
    public async Task Bounds_hold_wherever_the_time_limit_falls(ExpansionMethod method, FlowModel flow)
    {
        var small = new SmallCase(7, flow);
        (Dictionary<string, double> worst, double optimum) = small.TryEverything();
        var statuses = new List<ResultStatus>();
        for (int tasks = 0; tasks < 60; tasks += 3)
        {
            using var pool = new TimedPool(tasks);
            ExpansionResult result = await ExpansionAnalysis.RunAsync(
                small.Model,
                small.Options with
                {
                    Method = method,
                },
                new AnalysisContext(pool) { TimeLimit = pool.TimeLimit }
            );
            LimitOutcome found = result.Limits[0];
            Assert.InRange(optimum * (1 + 1e-7), found.LowerBound, double.PositiveInfinity);
            Assert.InRange(worst[SmallCase.Key(found.Plan.Added)] * (1 - 1e-7), 0, found.Plan.UpperBound!.Value);
            Assert.Equal(
                result.Status == ResultStatus.Limit,
                result.Warnings.Any(warning => warning.Contains("time limit", StringComparison.Ordinal))
            );
            statuses.Add(result.Status);
        }

        Assert.Contains(ResultStatus.Limit, statuses);
    }

    [Fact]
    public void Options_that_make_no_sense_are_refused()
    {
        static void Refused(string cause, ExpansionOptions options) =>
            Assert.Contains(
                cause,
                Assert.Throws<InputException>(() => ExpansionAnalysis.Check(Corridor().Network, options)).Message
            );
        static Dictionary<int, LaneRule> Narrow(LaneRule rule) => new() { [1] = rule };
        Refused("budget must be zero or more, not -1", new ExpansionOptions(-1, [1]));
        Refused("3.1 lanes is more than all 3 lanes", new ExpansionOptions(1, [1, 3.1]));
        Refused("multiple of 0.1", new ExpansionOptions(1, [0.25]));
        Refused(
            "cost 3, which is above the budget of 1",
            new ExpansionOptions(1, [1]) { Rules = Narrow(new LaneRule(MinAdded: 1)) }
        );
        Refused(
            "0.5 lanes must be lost",
            new ExpansionOptions(1, [0.2]) { Rules = Narrow(new LaneRule(MinLost: 0.5)) }
        );
        Refused(
            "link narrow has 1 lanes, so it cannot lose 2",
            new ExpansionOptions(1, [1]) { Rules = Narrow(new LaneRule(MaxLost: 2)) }
        );
        Refused("every link must keep some", new ExpansionOptions(1, [1]) { Flow = FlowModel.Ue, LanesKept = 0 });
        Refused(
            "gap of 1e-8",
            new ExpansionOptions(1, [1])
            {
                Flow = FlowModel.Ue,
                Method = ExpansionMethod.Exact,
                Gap = 1e-4,
            }
        );
        Refused(
            "solves every disruption",
            new ExpansionOptions(1, [500])
            {
                Flow = FlowModel.Ue,
                Method = ExpansionMethod.Exact,
                LaneCapacity = 1,
            }
        );
    }

    private static Dictionary<int, LaneRule> UnitCosts(TrafficModel model) =>
        Enumerable.Range(0, model.Network.Links.Length).ToDictionary(link => link, _ => new LaneRule(Cost: 1));

    /// <summary>Its time is up after so many tasks.</summary>
    private sealed class TimedPool(int tasks) : IWorkPool, IDisposable
    {
        private readonly ThreadWorkPool _inner = new(1);
        private readonly CancellationTokenSource _timeLimit = new();
        private int _left = tasks;

        public CancellationToken TimeLimit => _timeLimit.Token;

        public int Window => 1;

        public Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation)
        {
            if (Interlocked.Decrement(ref _left) < 0)
                _timeLimit.Cancel();
            return _inner.RunAsync(item, cancellation);
        }

        public void Dispose() => _timeLimit.Dispose();
    }
}
