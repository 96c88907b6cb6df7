using NetResilience.Analyses.Restoration;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests;

public sealed class RepairOrderTests
{
    [Fact]
    public async Task The_order_is_the_best_of_all_orders()
    {
        for (int seed = 0; seed < 24; seed++)
        {
            TrafficModel model = ClosureCases.Model(seed);
            int crews = 1 + seed % 3;
            RestorationOptions options = RepairCases.Random(model, seed, sites: 5, mostOptions: 1) with
            {
                Budgets = [],
                Crews = crews,
                Elasticity = seed % 4 < 2 ? -1 : 0,
            };
            RepairOrder order = (await RunAsync(model, options with { Plan = options.Repairs })).Order!;
            Func<RepairOption[], double> excess = ExcessOf(model, options, crews);
            double best = Orders([.. options.Repairs]).Min(excess);
            double noise = 1e-5 * Equilibrium.Solve(model).Summary.TotalTravelTime + 1e-9;
            Assert.Equal(ResultStatus.Optimal, order.Status);
            Approx.Equal(best, order.ExcessLoss, 1e-5, noise, $"seed {seed}");
            Approx.Equal(best, excess([.. order.Repairs.Select(slot => slot.Repair)]), 1e-5, noise, $"seed {seed}");
        }
    }

    [Fact]
    public async Task A_long_order_is_heuristic_and_no_swap_of_neighbours_betters_it()
    {
        TrafficModel model = SquareGrid.Generate(3, 4);
        RestorationOptions options = RepairCases.Random(model, 4, sites: 13, mostOptions: 1) with
        {
            Budgets = [],
            Crews = 2,
        };
        RestorationResult result = await RunAsync(model, options with { Plan = options.Repairs });
        Assert.Equal((ResultStatus.Heuristic, ResultStatus.Heuristic), (result.Status, result.Order!.Status));
        RepairOption[] order = [.. result.Order.Repairs.Select(slot => slot.Repair)];
        Func<RepairOption[], double> excess = ExcessOf(model, options, 2);
        Approx.Equal(excess(order), result.Order.ExcessLoss, 1e-5);
        for (int at = 0; at + 1 < order.Length; at++)
        {
            Assert.True(
                excess([.. order[..at], order[at + 1], order[at], .. order[(at + 2)..]])
                    >= excess(order) - 1e-5 * Math.Abs(excess(order))
            );
        }
    }

    [Fact]
    public async Task A_screened_order_is_never_worse_than_gain_for_time_and_often_better()
    {
        int better = 0;
        int best = 0;
        for (int seed = 0; seed < 30; seed++)
        {
            TrafficModel model = SquareGrid.Generate(3, seed);
            int crews = 1 + seed % 2;
            RestorationOptions options = RepairCases.Random(model, seed, sites: 6, mostOptions: 1);
            var problem = new RepairProblem(model.Network, options.Damage, options.Repairs);
            var jobs = new RepairJobs(problem, problem.PlanOf([.. options.Repairs]), crews);
            var evaluator = new PlanEvaluator(model, options.ToSettings(), problem.Space, ClosureCases.Context());

            (int[]? order, ResultStatus status) = await new ScreenedOrdering(jobs, evaluator.Rough()).SearchAsync();

            var solve = RepairCases.Solver(model, options);
            double unrepaired = solve([]).Loss;
            Func<RepairOption[], double> excess = ExcessOf(model, options, crews);
            double usual = excess([
                .. options.Repairs.OrderByDescending(repair =>
                    (unrepaired - solve([repair]).Loss) / Math.Max(repair.Duration!.Value, 1e-100)
                ),
            ]);
            double found = excess(Array.ConvertAll(order!, jobs.RepairOf));
            double noise = 1e-3 * Math.Abs(unrepaired);
            Assert.Equal(ResultStatus.Heuristic, status);
            Assert.Equal(jobs.All, order!.Order());
            Assert.True(found <= usual + noise, $"seed {seed}: {found} against {usual}");
            better += found < usual - noise ? 1 : 0;
            best += found <= Orders([.. options.Repairs]).Min(excess) + noise ? 1 : 0;
        }

        Assert.InRange(better, 8, 30);
        Assert.InRange(best, 15, 30);
    }

    private static Task<RestorationResult> RunAsync(TrafficModel model, RestorationOptions options) =>
        RestorationAnalysis.RunAsync(model, options, ClosureCases.Context());

    private static IEnumerable<RepairOption[]> Orders(RepairOption[] repairs) =>
        repairs.Length == 0
            ?
            [
                [],
            ]
            : repairs.SelectMany(first =>
                Orders([.. repairs.Where(repair => repair != first)]).Select(rest => (RepairOption[])[first, .. rest])
            );

    // Durations are whole halves, so the loss can be summed half by half.
    private static Func<RepairOption[], double> ExcessOf(TrafficModel model, RestorationOptions options, int crews)
    {
        var (solve, known) = (RepairCases.Solver(model, options), new Dictionary<string, double>());
        double Loss(IEnumerable<RepairOption> done) =>
            string.Join(' ', done.Select(repair => repair.Link).Order()) is var key
            && known.TryGetValue(key, out double loss)
                ? loss
                : known[key] = solve(done).Loss;
        return order =>
        {
            double[] free = new double[crews];
            Dictionary<RepairOption, double> ends = order.ToDictionary(
                repair => repair,
                repair => free[Array.IndexOf(free, free.Min())] += repair.Duration!.Value
            );
            return Enumerable
                .Range(0, (int)(2 * free.Max()))
                .Sum(half => (Loss(order.Where(repair => ends[repair] <= half / 2.0)) - Loss(order)) / 2);
        };
    }
}
