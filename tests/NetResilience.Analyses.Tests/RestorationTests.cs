using NetResilience.Analyses.Restoration;
using NetResilience.Analyses.Restoration.Exact;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests;

public sealed class RestorationTests
{
    [SkippableFact]
    public async Task All_81_plans_and_their_fronts_match_the_reference()
    {
        (TrafficModel model, RestorationOptions options) = RepairCases.Shared("sioux-falls-14", 15, 35, 55);
        RestorationResult result = await RunAsync(model, options);
        Dictionary<string, RepairPlan> plans = result.Plans.ToDictionary(plan =>
            string.Concat(
                options.Damage.Select(site =>
                    plan.Repairs.FirstOrDefault(repair => repair.Link == site.Link)?.Name ?? "0"
                )
            )
        );
        Assert.Equal(81, plans.Count);
        Assert.All(SharedData.Reference("restoration.csv"), row =>
        {
            RepairPlan plan = plans[row["plan"]];
            Assert.Equal(row.Number("cost"), plan.Cost);
            Approx.Equal(
                row.Number("unserved_demand"),
                plan.Outcome.UnservedDemand,
                0,
                1e-6 * model.Demand.TotalVolume
            );
            Approx.Equal(row.Number("total_travel_time"), plan.Outcome.TotalTravelTime, 1e-6);
        });
        Assert.Equal(
            (ResultStatus.Optimal, RestorationMethod.Exact, true),
            (result.Status, result.Method, result.IsWholeFront)
        );
        Assert.Equal([9, 11, 10], result.Fronts.Select(front => front.Points.Length));
    }

    [SkippableTheory]
    [InlineData(15)]
    [InlineData(35)]
    [InlineData(55)]
    public async Task The_weighted_sum_finds_the_supported_points(double budget)
    {
        (TrafficModel model, RestorationOptions options) = RepairCases.Shared("sioux-falls-14", budget);
        (string Plan, double Unserved, double Time)[] rows =
        [
            .. SharedData
                .Reference("restoration.csv")
                .Where(row => row.Number("cost") <= budget)
                .Select(row => (row["plan"], row.Number("unserved_demand"), row.Number("total_travel_time"))),
        ];
        string[] supported =
        [
            .. Enumerable
                .Range(1, 999)
                .Select(step => rows.MinBy(row => step * row.Unserved + (1000 - step) * row.Time).Plan)
                .Distinct()
                .Order(),
        ];
        IEnumerable<string> Codes(IEnumerable<FrontPoint> points) =>
            points
                .Select(point =>
                    string.Concat(
                        options.Damage.Select(site =>
                            point.Plan.Repairs.FirstOrDefault(repair => repair.Link == site.Link)?.Name ?? "0"
                        )
                    )
                )
                .Order();

        RestorationResult searched = await RunAsync(model, options with { Method = RestorationMethod.WeightedSum });
        Assert.Equal((ResultStatus.Heuristic, false), (searched.Status, searched.IsWholeFront));
        Assert.Equal(supported, Codes(searched.Fronts[0].Points));
        Assert.Equal(
            supported,
            Codes((await RunAsync(model, options)).Fronts[0].Points.Where(point => point.IsSupported))
        );
    }

    [SkippableFact]
    public async Task The_ten_link_designs_have_the_listed_optimum()
    {
        Dictionary<string, string>[] rows =
        [
            .. SharedData.Reference("design.csv").Where(row => row["instance"] == "sf-10-1"),
        ];
        (TrafficModel model, RestorationOptions options) = RepairCases.Shared(
            "design/sf-10-1",
            [.. rows.Select(row => row.Number("budget"))]
        );
        RestorationResult result = await RunAsync(model, options with { Elasticity = 0 });
        Assert.Equal(ResultStatus.Optimal, result.Status);
        Assert.All(rows.Zip(result.Fronts), pair =>
            Approx.Equal(
                pair.First.Number("optimum"),
                Assert.Single(pair.Second.Points).Plan.Outcome.TotalTravelTime,
                1e-7
            )
        );
        Assert.Equal(result.Bounds!.Value.Lower, result.Bounds.Value.Upper);
        Assert.InRange(result.PlansSolved, 1, 400);
    }

    [Theory]
    [InlineData(0, null, 120, 6)]
    [InlineData(-1, null, 16, 4)]
    [InlineData(-0.5, 15.0, 8, 4)]
    [InlineData(0, 15.0, 8, 4)]
    [Trait("Tier", "Slow")]
    public async Task Exact_has_a_point_as_good_as_any_plan_and_none_that_a_plan_beats(
        double elasticity,
        double? unservedCost,
        int seeds,
        int sites
    )
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            RestorationOptions options = RepairCases.Random(model, seed, sites) with
            {
                Elasticity = elasticity,
                UnservedCost = unservedCost,
                Method = RestorationMethod.Exact,
            };
            RestorationResult result = await RunAsync(model, options);
            var solve = RepairCases.Solver(model, options);
            var plans = RepairCases
                .AllPlans(options.Repairs)
                .Select(plan => (Cost: plan.Sum(repair => repair.Cost), Repairs: plan))
                .Where(plan => plan.Cost <= options.Budgets[^1])
                .Select(plan => (plan.Cost, Solved: solve(plan.Repairs)))
                .ToArray();
            (double trips, double time) = (
                3e-6 * model.Demand.TotalVolume + 1e-9,
                3e-6 * result.Undamaged.Links.Summary.TotalTravelTime + 1e-9
            );
            Assert.True(result.IsWholeFront, $"seed {seed}");
            foreach (BudgetFront front in result.Fronts)
            {
                PlanOutcome[] points = [.. front.Points.Select(point => point.Plan.Outcome)];
                foreach ((_, (double unserved, double total, _)) in plans.Where(plan => plan.Cost <= front.Budget))
                {
                    Assert.True(
                        points.Any(point =>
                            point.UnservedDemand <= unserved + trips
                            && point.TotalTravelTime <= total * (1 + 1e-8) + time
                        ),
                        $"seed {seed} misses a point"
                    );
                    Assert.False(
                        points.Any(point =>
                            unserved <= point.UnservedDemand && total * (1 + 1e-8) < point.TotalTravelTime - time
                        ),
                        $"seed {seed} has a beaten point"
                    );
                }

                Assert.All(front.Points, point => Assert.InRange(point.Plan.Cost, 0, front.Budget));
                Approx.Equal(
                    solve(front.Recommended.Repairs).Loss,
                    front.Recommended.Outcome.SurplusLoss,
                    1e-5,
                    10 * time,
                    $"seed {seed}"
                );
                Approx.Equal(points.Min(point => point.SurplusLoss), front.Recommended.Outcome.SurplusLoss, 0, time);
            }
        }
    }

    // The search starts from a heuristic that is mostly right, so its bounds are also tested alone.
    [Fact]
    public void Bounds_from_rough_flows_never_exceed_the_equilibrium()
    {
        int close = 0;
        for (int seed = 0; seed < 80; seed++)
        {
            TrafficModel drawn = ClosureCases.Model(seed);
            TrafficModel model = new(drawn.Network, drawn.Demand);
            RestorationOptions options = RepairCases.Random(model, seed, sites: 4);
            RepairSpace space = new RepairProblem(model.Network, options.Damage, options.Repairs).Space;
            var rough = new StoppingRule { MaxIterations = seed % 4 };
            EquilibriumSolver solver = new(model);
            EquilibriumSolver optimum = new(model, new TravelBehaviour { Objective = Objective.SystemOptimum });
            double[] all = space.Apply(
                new Plan([.. space.Costs.Select(costs => costs.Length - 1)]),
                model.Network.Capacities()
            );
            var prices = new ShadowPriceBound(
                optimum,
                optimum.Solve(all, rough),
                all,
                space,
                [.. Enumerable.Range(0, model.Demand.Pairs.Length)]
            );
            double least = prices.Least(
                space,
                [.. space.Links.Select(_ => RepairBranch.Undecided)],
                options.Budgets[^1]
            );
            foreach (Plan plan in space.Plans(options.Budgets[^1]))
            {
                double[] capacities = space.Apply(plan, model.Network.Capacities());
                double near = DualityGapBound.Of(
                    model.Network,
                    solver.Solve(capacities, rough),
                    solver.Flows,
                    capacities
                );
                SolveSummary exact = solver.Solve(capacities, new StoppingRule(1e-12));
                double far = least - prices.Relief(exact.CutOffDemand);
                Assert.True(
                    Math.Max(near, far) <= exact.TotalTravelTime * (1 + 1e-9) + 1e-9,
                    $"seed {seed}: {near} and {far} against {exact.TotalTravelTime}"
                );
                close += Math.Min(near, far) > 0.95 * exact.TotalTravelTime ? 1 : 0;
            }
        }

        Assert.True(close > 100, $"only {close} bounds were close");
    }

    [Fact]
    public async Task Branch_and_bound_finds_the_front_from_the_do_nothing_plan_alone()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            RestorationOptions options = RepairCases.Random(model, seed + 1000, sites: 6) with { Elasticity = 0 };
            (RepairSpace space, AnalysisContext context, double budget) = (
                new RepairProblem(model.Network, options.Damage, options.Repairs).Space,
                ClosureCases.Context(),
                options.Budgets[^1]
            );
            var evaluator = new PlanEvaluator(model, options.ToSettings(), space, context);
            await evaluator.SolveAsync(space.Plans(budget));
            var criteria = Criteria.Of(model, evaluator[space.DoNothing()].Outcome.TotalTravelTime);
            var root = new RepairBranch(
                [.. space.Links.Select(_ => RepairBranch.Undecided)],
                [.. space.Capacities.Select(levels => levels[^1])],
                0
            );
            RepairBranchResult result = await context.RunAsync(
                RepairBranchTask.Kind,
                model,
                new RepairBranchTask(
                    options.ToSettings(),
                    space,
                    criteria,
                    budget,
                    [evaluator[space.DoNothing()]],
                    [root],
                    int.MaxValue
                )
            );
            List<SolvedPlan> expected = criteria.ParetoFront(evaluator.Within(budget));
            List<SolvedPlan> found = criteria.ParetoFront([evaluator[space.DoNothing()], .. result.Found]);
            Assert.Equal(expected.Select(plan => plan.Cost), found.Select(plan => plan.Cost));
            Assert.All(expected.Zip(found), pair =>
                Approx.Equal(criteria.Time(pair.First), criteria.Time(pair.Second), 0, 1, $"seed {seed}")
            );
        }
    }

    [Fact]
    public void Plans_are_listed_counted_and_ranked_as_by_brute_force()
    {
        TrafficModel model = SquareGrid.Generate(3, 1);
        for (int seed = 0; seed < 30; seed++)
        {
            RestorationOptions options = RepairCases.Random(model, seed, sites: 5, mostOptions: 3);
            (RepairSpace space, double budget) = (
                new RepairProblem(model.Network, options.Damage, options.Repairs).Space,
                options.Budgets[seed % 2]
            );
            int count = RepairCases.AllPlans(options.Repairs).Count(plan => plan.Sum(repair => repair.Cost) <= budget);
            Assert.Equal(
                (count, count, count),
                (
                    space.Plans(budget).Count(),
                    space.Plans(budget).Distinct().Count(plan => space.CostOf(plan) <= budget),
                    space.CountPlans(budget, 10_000)
                )
            );
            var random = new SeededRandom(seed);
            double[][] estimates =
            [
                .. space.Costs.Select(costs => costs.Select(_ => random.Next(20) - 10.0).ToArray()),
            ];
            double Estimate(Plan plan) => plan.Levels.Select((level, site) => estimates[site][level]).Sum();
            Assert.Equal(
                space.Plans(budget).Select(Estimate).Order().Take(7),
                Knapsack.Best(space.Costs, estimates, budget, 7).Select(choice => Estimate(choice.Plan))
            );
        }
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Thirty_damaged_links_go_to_the_weighted_sum_with_the_same_digits_on_any_pool()
    {
        TrafficModel model = SquareGrid.Generate(4, 3);
        RestorationOptions options = RepairCases.Random(model, 3, sites: 30) with { Budgets = [30], Gap = 1e-8 };
        RestorationResult result = await RunAsync(model, options);
        RestorationResult again = await RestorationAnalysis.RunAsync(
            model,
            options,
            new AnalysisContext(new ThreadWorkPool(1))
        );
        Assert.Equal((RestorationMethod.WeightedSum, ResultStatus.Heuristic), (result.Method, result.Status));
        Assert.Equal(result.Plans.Select(plan => plan.Outcome), again.Plans.Select(plan => plan.Outcome));

        var (solve, random) = (RepairCases.Solver(model, options), new SeededRandom(5));
        for (int draw = 0; draw < 100; draw++)
        {
            double spent = 0;
            double unserved = solve([
                .. options
                    .Repairs.OrderBy(_ => random.NextDouble())
                    .DistinctBy(repair => repair.Link)
                    .TakeWhile(repair => (spent += repair.Cost) <= 30),
            ]).Unserved;
            Assert.True(result.Fronts[0].Points[0].Plan.Outcome.UnservedDemand < unserved);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    public async Task A_run_out_of_time_claims_nothing_but_its_bound(double elasticity)
    {
        TrafficModel model = SquareGrid.Generate(3, 2);
        RestorationOptions options = RepairCases.Random(model, 2, sites: 6) with { Elasticity = elasticity, Crews = 1 };
        options = options with
        {
            Damage =
            [
                .. options.Damage.Select(site =>
                    site with
                    {
                        CapacityLeft = model.Network.Links[site.Link].Capacity / 10,
                    }
                ),
            ],
        };
        RestorationResult cut = await RestorationAnalysis.RunAsync(
            model,
            options,
            ClosureCases.Context() with
            {
                TimeLimit = new CancellationToken(canceled: true),
            }
        );
        Assert.Equal((ResultStatus.Limit, false), (cut.Status, cut.IsWholeFront));

        // It gives a rule-of-thumb plan, with the figures that this plan has when it is solved alone.
        RestorationResult given = await RunAsync(model, options with { Plan = cut.Chosen.Repairs });
        Assert.InRange(cut.Chosen.Cost, 0, options.Budgets.Max());
        Approx.Equal(given.Chosen.Outcome.SurplusLoss, cut.Chosen.Outcome.SurplusLoss, 1e-8);
        if (elasticity == 0)
        {
            // Both may be of one plan, each to the gap of its own solve.
            Assert.InRange(
                (await RunAsync(model, options)).Bounds!.Value.Upper,
                cut.Bounds!.Value.Lower,
                cut.Bounds.Value.Upper * (1 + options.Gap)
            );
        }
        else
        {
            Assert.Null(cut.Bounds);
        }
    }

    [Fact]
    public async Task The_sweep_solves_each_vector_once_and_has_the_fronts_of_restore()
    {
        TrafficModel model = SquareGrid.Generate(3, 5);
        LinkDamage[] damage =
        [
            .. ((int[])[0, 3, 7, 10]).Select(link => new LinkDamage(link, model.Network.Links[link].Capacity / 3)),
        ];
        RepairOption[] repairs =
        [
            .. damage.SelectMany(site =>
                (RepairOption[])
                    [
                        new(site.Link, "patch", 1, site.CapacityLeft),
                        new(site.Link, "same", 2, site.CapacityLeft),
                        new(site.Link, "whole", 3, 2 * site.CapacityLeft),
                    ]
            ),
        ];
        var pool = new RecordingPool();
        SweepResult sweep = await SweepAnalysis.RunAsync(
            model,
            new SweepOptions(damage, repairs, [5, 2]) { MostDamaged = 3 },
            new AnalysisContext(pool)
        );
        Assert.Equal((ResultStatus.Optimal, 4 + 6 + 4), (sweep.Status, sweep.Cases.Length));

        // Each link of a set is damaged or patched; one that is whole again is as in a smaller set.
        string[] vectors =
        [
            .. pool.Tasks(PlanListTask.Kind)
                .SelectMany(task =>
                    task.Plans.Select(plan => string.Join(' ', task.Space.Apply(plan, model.Network.Capacities())))
                ),
        ];
        Assert.Equal(
            (4 * 2 + 6 * 4 + 4 * 8, vectors.Length - 1, vectors.Length),
            (sweep.Equilibria, sweep.Equilibria, vectors.Distinct().Count())
        );
        foreach (SweepCase swept in sweep.Cases)
        {
            RestorationResult alone = await RunAsync(
                model,
                new RestorationOptions([.. damage.Where(site => swept.Links.Contains(site.Link))], repairs, [2, 5])
            );
            Approx.Equal(alone.DoNothing.Outcome.TotalTravelTime, swept.Unrepaired.TotalTravelTime, 1e-7);
            Assert.Equal(
                alone.Fronts.SelectMany(front => front.Points),
                swept.Fronts.SelectMany(front => front.Points),
                (a, b) => a.Plan.IsSameAs(b.Plan) && a.IsSupported == b.IsSupported
            );
        }
    }

    private static Task<RestorationResult> RunAsync(TrafficModel model, RestorationOptions options) =>
        RestorationAnalysis.RunAsync(model, options, ClosureCases.Context());
}
