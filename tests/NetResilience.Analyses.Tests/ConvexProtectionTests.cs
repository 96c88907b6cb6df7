using NetResilience.Analyses.Protection;
using NetResilience.Networks;

namespace NetResilience.Analyses.Tests;

/// <summary>Links in series give each OD pair one route, so the objective is convex and has a closed form.</summary>
public class ConvexProtectionTests
{
    private static readonly int Cases = int.TryParse(
        Environment.GetEnvironmentVariable("NETRES_TEST_CASES"),
        out int cases
    )
        ? cases
        : 60;

    [Fact]
    public async Task Hedging_that_says_converged_has_reached_the_optimum()
    {
        int converged = 0;
        for (int seed = 0; seed < Cases; seed++)
        {
            (TrafficModel model, ProtectionOptions options) = Series(seed);
            ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, ProtectionCases.Context());
            double least = Least(model, options, []);
            Assert.InRange(result.LowerBound!.Value, 0, least * (1 + 1e-9));
            if (result.Status != ResultStatus.Converged)
                continue;

            converged++;
            Approx.Equal(least, result.Trial.Objective, 1e-3, 0, $"seed {seed}");
        }

        Assert.InRange(converged, 0.95 * Cases, Cases);
    }

    [Fact]
    public async Task A_rare_disaster_counts_by_its_cost()
    {
        Link[] links =
        [
            new("1", 0, 1, 100, new DelayFunction(5, 1, 4)),
            new("2", 1, 2, 100, new DelayFunction(6, 1, 4)),
        ];
        var model = new TrafficModel(new Network([new("a"), new("b"), new("c")], links), new Demand([new(0, 2, 100)]));
        Scenario[] scenarios = [new("common", 0.999, [new(1, 90)]), new("rare", 0.001, [new(0, 5), new(1, 5)])];
        var options = new ProtectionOptions(scenarios, double.PositiveInfinity)
        {
            TimeValue = 0.001,
            UnservedCost = 1e9,
        };

        ProtectionResult result = await ProtectionAnalysis.RunAsync(model, options, ProtectionCases.Context());

        // Each link's share of the objective is a function of its own protection alone.
        double Load(double left, double share) => Math.Pow(100 / (left + share * (100 - left)), 4);
        double LeastOf(Func<double, double> cost) =>
            Enumerable.Range(0, 10_001).Min(step => step / 1e4 + 0.1 * cost(step / 1e4));
        double least =
            1.1
            + LeastOf(share => 0.999 + 0.001 * Load(5, share))
            + LeastOf(share => 0.999 * Load(90, share) + 0.001 * Load(5, share));
        Assert.Equal(ResultStatus.Converged, result.Status);
        Approx.Equal(least, result.Trial.Objective, 1e-3);
    }

    [Fact]
    public async Task The_only_road_of_many_trips_is_protected_although_a_little_protection_gains_nothing()
    {
        // Spread over eight links, the budget leaves the first so narrow that some of its trips go unserved.
        Link[] links =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(i => new Link($"{i}", i == 0 ? 0 : 2, i == 0 ? 1 : 3, 100, DelayFunction.Bpr(5))),
        ];
        var network = new Network(Enumerable.Range(0, 4).Select(node => new Node($"{node}")), links);
        var model = new TrafficModel(network, new Demand([new(0, 1, 100)]));
        var flood = new Scenario("flood", 1, [.. Enumerable.Range(0, 8).Select(link => new LinkDamage(link, 0))]);

        ProtectionResult result = await ProtectionAnalysis.RunAsync(
            model,
            new ProtectionOptions([flood], Budget: 1),
            ProtectionCases.Context()
        );

        Assert.Equal(ResultStatus.Converged, result.Status);
        Approx.Equal(1 + 100 * 5 * 1.15, result.Trial.Objective, 1e-4);
    }

    [Fact]
    public async Task A_budget_that_is_too_thin_for_five_like_roads_goes_to_some()
    {
        Link[] links = [.. Enumerable.Range(0, 5).Select(i => new Link($"{i}", i, i + 1, 100, DelayFunction.Bpr(5)))];
        var network = new Network(Enumerable.Range(0, 6).Select(node => new Node($"{node}")), links);
        var model = new TrafficModel(
            network,
            new Demand(Enumerable.Range(0, 5).Select(i => new TripPair(i, i + 1, 100)))
        );
        var flood = new Scenario("flood", 1, [.. Enumerable.Range(0, 5).Select(link => new LinkDamage(link, 0))]);

        ProtectionResult result = await ProtectionAnalysis.RunAsync(
            model,
            new ProtectionOptions([flood], Budget: 1),
            ProtectionCases.Context()
        );

        // Two roads at half their capacity take 17 each, and 300 trips are unserved at 57.5.
        Approx.Equal(1 + 200 * 17 + 300 * 57.5, result.Trial.Objective, 1e-4);
    }

    [Fact]
    public async Task One_scenario_gives_the_same_plan_at_any_weight_of_CVaR()
    {
        for (int seed = 0; seed < Cases / 3; seed++)
        {
            (TrafficModel model, ProtectionOptions drawn) =
                seed % 2 == 0 ? Series(seed) : ProtectionCases.Ladder(seed, isLinear: false);
            Scenario only = drawn.Scenarios[0] with { Probability = 1 };
            Task<ProtectionResult> ProtectAsync(double weight) =>
                ProtectionAnalysis.RunAsync(
                    model,
                    drawn with
                    {
                        Scenarios = [only],
                        CvarWeight = weight,
                    },
                    ProtectionCases.Context()
                );

            ProtectionResult neutral = await ProtectAsync(0);
            Assert.Equal(neutral.Shares(), (await ProtectAsync(0.4)).Shares());
            Assert.Equal(neutral.Shares(), (await ProtectAsync(1)).Shares());
        }
    }

    [Fact]
    public async Task A_slack_budget_changes_nothing()
    {
        int withOtherStart = 0;
        for (int seed = 0; seed < Cases; seed++)
        {
            (TrafficModel model, ProtectionOptions drawn) = Series(seed);
            Task<ProtectionResult> ProtectAsync(double budget) =>
                ProtectionAnalysis.RunAsync(
                    model,
                    drawn with
                    {
                        Budget = budget,
                        TimeValue = 1e-5,
                    },
                    ProtectionCases.Context()
                );

            ProtectionResult free = await ProtectAsync(double.PositiveInfinity);
            Assert.Equal(free.Shares(), (await ProtectAsync(30)).Shares());
            ProtectionResult slack = await ProtectAsync(free.Cost + 0.2);
            Approx.Equal(free.Trial.Objective, slack.Trial.Objective, 2e-3, 0, $"seed {seed}");
            withOtherStart += free.Cost + 0.2 < free.Plan.Length ? 1 : 0;
        }

        Assert.InRange(withOtherStart, Cases / 2, Cases);
    }

    private static (TrafficModel, ProtectionOptions) Series(int seed)
    {
        var random = new SeededRandom(seed, 15);
        int count = 2 + random.Next(2);
        Link[] links =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new Link(
                    $"{i}",
                    i,
                    i + 1,
                    1500 + 3000 * random.NextDouble(),
                    DelayFunction.Bpr(10, 0.15, random.Pick([1, 2, 4, 4]))
                )),
        ];
        var network = new Network(Enumerable.Range(0, count + 1).Select(i => new Node($"{i}")), links);
        double[] weights = [.. Enumerable.Range(0, 1 + random.Next(5)).Select(_ => random.Pick([1.0, 1, 5, 20, 2000]))];
        Scenario Draw(double weight, int index) =>
            new(
                $"{index}",
                weight / weights.Sum(),
                [
                    .. links
                        .Index()
                        .Where(link => link.Index == index % count || random.Next(3) > 0)
                        .Select(link => new LinkDamage(
                            link.Index,
                            link.Item.Capacity * (0.05 + 0.9 * random.NextDouble())
                        )),
                ]
            );

        double timeValue = random.Pick([1, 1e-4, 1e-5]);
        double budget =
            timeValue < 1 && random.Next(2) == 0 ? double.PositiveInfinity : 0.1 + 1.5 * random.NextDouble();
        var options = new ProtectionOptions([.. weights.Select(Draw)], budget)
        {
            TimeValue = timeValue,
            CvarWeight = random.Pick([0, 0.5, 1, 1]),
            CvarLevel = random.Pick([0.5, 0.8, 0.95, 0.99]),
            UnservedCost = 1e9,
        };
        return (new TrafficModel(network, new Demand([new(0, count, 2000), new(1, count, 500)])), options);
    }

    private static double Objective(TrafficModel model, ProtectionOptions options, double[] plan)
    {
        double CostOf(Scenario scenario)
        {
            double[] capacities = model.Network.Capacities();
            foreach ((int link, double left) in scenario.Damage)
                capacities[link] = left + plan[link] * (capacities[link] - left);

            double time = 0;
            foreach ((int index, Link link) in model.Network.Links.Index())
            {
                double flow = index == 0 ? 2000 : 2500;
                time += flow * 10 * (1 + 0.15 * Math.Pow(flow / capacities[index], link.Delay.Power));
            }

            return options.TimeValue * time;
        }

        double[] costs = [.. options.Scenarios.Select(CostOf)];
        double Mean(Func<double, double> of) =>
            costs.Select((cost, i) => options.Scenarios[i].Probability * of(cost)).Sum();
        double cvar = costs.Min(threshold =>
            threshold + Mean(cost => Math.Max(cost - threshold, 0)) / (1 - options.CvarLevel)
        );
        return plan.Sum() + (1 - options.CvarWeight) * Mean(cost => cost) + options.CvarWeight * cvar;
    }

    // Golden-section search in each protection, nested.
    private static double Least(TrafficModel model, ProtectionOptions options, double[] chosen)
    {
        if (chosen.Length == model.Network.Links.Length)
            return Objective(model, options, chosen);

        const double Golden = 0.618033988749895;
        double At(double share) => Least(model, options, [.. chosen, share]);
        (double far, double near) = (0, Math.Clamp(options.Budget - chosen.Sum(), 0, 1));
        double best = far + Golden * (near - far);
        double least = At(best);
        for (int step = 0; step < 24; step++)
        {
            double trial = near + Golden * (far - near);
            double value = At(trial);
            (far, near, best, least) = value < least ? (far, best, trial, value) : (near, trial, best, least);
        }

        return least;
    }
}
