using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Assignment.Tests;

public class ThreadTests
{
    private static readonly StoppingRule Rule = new(1e-4);

    // 784 nodes that are all origins: enough for four threads, four stripes and every wave of the loading.
    private static readonly TrafficModel Large = Thinned(SquareGrid.Generate(28, seed: 1));

    [Theory]
    [InlineData(null)]
    [InlineData(150.0)]
    [Trait("Tier", "Slow")]
    public void Any_number_of_threads_gives_the_same_digits_cold_and_warm(double? unservedCost)
    {
        double[] capacities = Large.Network.Capacities();
        double[] damaged = Large.Network.Capacities();
        damaged[1500] = damaged[700] = 0;
        (SolveSummary, SolveSummary, double[] Flows, double[] PairCosts) Solve(int threads)
        {
            var solver = new EquilibriumSolver(Large, new TravelBehaviour { UnservedCost = unservedCost }, threads);
            return (
                solver.Solve(capacities, Rule),
                solver.Solve(damaged, Rule, solver.SaveWarmStart()),
                solver.Flows.ToArray(),
                solver.PairCosts.ToArray()
            );
        }

        (SolveSummary cold, SolveSummary warm, double[] flows, double[] pairCosts) = Solve(1);
        (SolveSummary sharedCold, SolveSummary sharedWarm, double[] sharedFlows, double[] sharedPairCosts) = Solve(3);

        Assert.Equal((StopReason.Converged, StopReason.Converged), (cold.StopReason, warm.StopReason));
        Assert.InRange(cold.Iterations, 3, 100);
        Assert.Equal(unservedCost is not null, warm.UnservedDemand > 0);
        Assert.Equal((cold, warm), (sharedCold, sharedWarm));
        Assert.Equal(flows, sharedFlows);
        Assert.Equal(pairCosts, sharedPairCosts);
        Assert.All(new FlowAudit(Large, flows, damaged).PairCosts.Zip(pairCosts), costs =>
            Approx.Equal(costs.First, costs.Second, 1e-13)
        );
    }

    [Fact]
    public void A_shared_solve_can_be_cancelled_and_its_solver_used_again()
    {
        var solver = new EquilibriumSolver(Large, behaviour: null, threads: 2);
        Assert.Throws<OperationCanceledException>(() =>
            solver.Solve(Large.Network.Capacities(), Rule, start: null, new CancellationToken(canceled: true))
        );
        Assert.Equal(StopReason.Converged, solver.Solve(Large.Network.Capacities(), new StoppingRule(1e-2)).StopReason);
        Assert.Throws<ArgumentOutOfRangeException>(() => new EquilibriumSolver(Large, behaviour: null, threads: 0));
    }

    private static TrafficModel Thinned(TrafficModel model) =>
        model.With(new Demand(model.Demand.Pairs.Where((_, index) => index % 53 == 0)).Scale(3));
}
