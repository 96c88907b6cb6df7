using NetResilience.Analyses.Restoration;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests;

/// <summary>The search for repairs on large networks, tried on small ones against every plan.</summary>
public sealed class ScreenedSearchTests
{
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task It_is_never_worse_than_benefit_over_cost_and_mostly_finds_the_least_loss()
    {
        int better = 0;
        int best = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            TrafficModel model = SquareGrid.Generate(3, seed);
            RestorationOptions options = RepairCases.Random(model, seed, sites: 8, mostOptions: 1) with
            {
                Elasticity = seed % 4 == 0 ? 0 : -1,
            };
            double budget = 6 + seed % 7;
            (PlanEvaluator evaluator, RepairProblem problem) = await SearchAsync(
                model,
                options,
                budget,
                ClosureCases.Context()
            );

            var solve = RepairCases.Solver(model, options);
            double unrepaired = solve([]).Loss;
            double noise = 1e-3 * Math.Abs(unrepaired);
            double Benefit(RepairOption repair) => unrepaired - solve([repair]).Loss;
            List<RepairOption> usual = [];
            foreach (
                RepairOption repair in options
                    .Repairs.Where(repair => Benefit(repair) > noise)
                    .OrderByDescending(repair => Benefit(repair) / repair.Cost)
            )
            {
                if (usual.Sum(taken => taken.Cost) + repair.Cost <= budget)
                    usual.Add(repair);
            }

            RepairPlan found = problem.Describe(evaluator.Within(budget).MinBy(plan => plan.Outcome.SurplusLoss)!);
            double loss = solve(found.Repairs).Loss;
            double least = RepairCases
                .AllPlans(options.Repairs)
                .Where(plan => plan.Sum(repair => repair.Cost) <= budget)
                .Min(plan => solve(plan).Loss);
            Approx.Equal(loss, found.Outcome.SurplusLoss, 1e-5, 1e-3 * noise, $"seed {seed}");
            Assert.True(loss <= solve(usual).Loss + noise, $"seed {seed}");
            Assert.All(evaluator.Within(budget), plan => Assert.True(plan.Outcome.RelativeGap <= options.Gap));
            better += loss < solve(usual).Loss - noise ? 1 : 0;
            best += loss <= least + noise ? 1 : 0;
        }

        Assert.InRange(better, 5, 40);
        Assert.InRange(best, 36, 40);
    }

    [Fact]
    public async Task Its_plans_have_the_same_digits_on_any_threads()
    {
        TrafficModel model = SquareGrid.Generate(4, 2);
        RestorationOptions options = RepairCases.Random(model, 2, sites: 20);

        (PlanEvaluator one, _) = await SearchAsync(model, options, 25, new AnalysisContext(new ThreadWorkPool(1)));
        (PlanEvaluator three, _) = await SearchAsync(model, options, 25, new AnalysisContext(new ThreadWorkPool(3)));

        Assert.InRange(one.Count, 3, 60);
        Assert.Equal(one.Within(25), three.Within(25));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(70)]
    public async Task A_stopped_search_says_so(int tasks)
    {
        TrafficModel model = SquareGrid.Generate(4, 2);
        using var pool = new ExpiringPool(tasks);
        await SearchAsync(model, RepairCases.Random(model, 2, sites: 20), 25, pool.Context, finishes: false);
    }

    [Fact]
    public async Task The_least_loss_is_chosen_on_request_even_off_the_front()
    {
        int offFront = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            TrafficModel model = SquareGrid.Generate(3, seed);
            RestorationOptions options = RepairCases.Random(model, seed, sites: 6, mostOptions: 1) with
            {
                Budgets = [8],
                ChoosesLeastLoss = true,
                Crews = 3,
            };

            RestorationResult result = await RestorationAnalysis.RunAsync(model, options, ClosureCases.Context());

            double margin = 1e-6 * result.Undamaged.Links.Summary.TotalTravelTime;
            Assert.True(
                result.Chosen.Outcome.SurplusLoss <= result.Plans.Min(plan => plan.Outcome.SurplusLoss) + 2 * margin
            );
            Assert.Equal(
                result.Chosen.Repairs,
                result.Order!.Repairs.Select(slot => slot.Repair).OrderBy(repair => repair.Link)
            );
            offFront += result.Chosen.IsSameAs(result.Fronts[0].Recommended) ? 0 : 1;
        }

        Assert.InRange(offFront, 1, 40);
    }

    private static async Task<(PlanEvaluator, RepairProblem)> SearchAsync(
        TrafficModel model,
        RestorationOptions options,
        double budget,
        AnalysisContext context,
        bool finishes = true
    )
    {
        var problem = new RepairProblem(model.Network, options.Damage, options.Repairs);
        var evaluator = new PlanEvaluator(model, options.ToSettings(), problem.Space, context);
        var criteria = Criteria.Of(model, Equilibrium.Solve(model).Summary.TotalTravelTime);
        Assert.Equal(finishes, await new ScreenedSearch(evaluator, criteria, [budget]).RunAsync());
        return (evaluator, problem);
    }
}
