using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Assignment.Tests;

public class SolverTests
{
    private static readonly StoppingRule Tight = new(1e-12);
    private static readonly TrafficModel Grid = SquareGrid.Generate(5, seed: 1);

    [Theory]
    [InlineData(null)]
    [InlineData(12.0)]
    public void A_target_ends_the_solve_only_once_the_objective_is_below_it(double? unservedCost)
    {
        int stoppedEarly = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            var solver = new EquilibriumSolver(model, new TravelBehaviour { UnservedCost = unservedCost });
            SolveSummary Solve(double? target) =>
                solver.Solve(model.Network.Capacities(), new StoppingRule { Target = target });
            double Objective(SolveSummary summary) => summary.Beckmann + (unservedCost ?? 0) * summary.UnservedDemand;
            SolveSummary full = Solve(null);
            SolveSummary early = Solve(1.01 * Objective(full));
            Assert.Equal(StopReason.Converged, Solve(0.999 * Objective(full)).StopReason);
            Assert.InRange(Objective(early), Objective(full) * (1 - 1e-9), 1.01 * Objective(full));
            stoppedEarly += early.StopReason == StopReason.Target && early.Iterations < full.Iterations ? 1 : 0;
        }

        Assert.InRange(stoppedEarly, 30, 60);
    }

    [Fact]
    public void Closing_the_Braess_link_brings_every_driver_to_the_system_optimum()
    {
        TrafficModel braess = ClassicNetworks.Braess();
        Approx.Equal(6 * 92, Equilibrium.Solve(braess, Tight).Summary.TotalTravelTime, 1e-10);
        Approx.Equal(6 * 83, new EquilibriumSolver(braess).Solve([1, 1, 1, 0, 1], Tight).TotalTravelTime, 1e-10);
        Approx.Equal(
            6 * 83,
            Equilibrium
                .Solve(braess, Tight, new TravelBehaviour { Objective = Objective.SystemOptimum })
                .Summary.TotalTravelTime,
            1e-10
        );
    }

    [Fact]
    public void A_toll_steers_drivers_but_is_not_travel_time()
    {
        // x + 2 × 1.5 = 10 − x.
        TrafficModel model = ParallelLinks(
            10,
            new Link("a", 0, 1, 1, DelayFunction.Linear(0, 1)) { Toll = 1.5 },
            new Link("b", 0, 1, 1, DelayFunction.Linear(0, 1))
        );
        var equilibrium = Equilibrium.Solve(new TrafficModel(model.Network, model.Demand, tollWeight: 2), Tight);
        Approx.Equal(3.5, equilibrium.Flows[0], 1e-10);
        Approx.Equal(3.5 * 3.5 + 6.5 * 6.5, equilibrium.Summary.TotalTravelTime, 1e-10);
        Approx.Equal(3.5 * 3, equilibrium.Summary.FixedCost, 1e-10);
    }

    [Fact]
    public void Trips_stay_home_once_the_road_costs_as_much()
    {
        TrafficModel model = ParallelLinks(10, new Link("a", 0, 1, 1, DelayFunction.Linear(2, 1)));
        SolveSummary summary = Equilibrium.Solve(model, Tight, new TravelBehaviour { UnservedCost = 6 }).Summary;
        Approx.Equal(6, summary.UnservedDemand, 1e-10);
        Assert.Equal(0, summary.CutOffDemand);
    }

    [Fact]
    public void Pairs_that_face_one_choice_split_between_its_roads_as_one_pair_would()
    {
        // Thirty origins join a road that forks into x, 1 + y and 2 + z, which all cost 156 at 465 trips.
        Node[] nodes = [.. Enumerable.Range(0, 32).Select(node => new Node($"n{node}"))];
        Link[] forks =
        [
            .. Enumerable.Range(0, 3).Select(fork => new Link($"f{fork}", 30, 31, 1, DelayFunction.Linear(fork, 1))),
        ];
        Link[] feeders =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(origin => new Link($"o{origin}", origin, 30, 1, DelayFunction.Linear(1, 1))),
        ];
        var demand = new Demand(Enumerable.Range(0, 30).Select(origin => new TripPair(origin, 31, origin + 1)));

        var equilibrium = Equilibrium.Solve(
            new TrafficModel(new Network(nodes, [.. forks, .. feeders]), demand),
            Tight
        );

        double[] expected = [156, 155, 154, .. Enumerable.Range(1, 30).Select(trips => (double)trips)];
        Assert.All(expected.Zip(equilibrium.Flows), flows => Approx.Equal(flows.First, flows.Second, 1e-10));
    }

    [Fact]
    public void Every_stop_gives_its_reason()
    {
        Assert.Equal(
            StopReason.IterationLimit,
            Equilibrium.Solve(Grid, Tight with { MaxIterations = 1 }).Summary.StopReason
        );
        Assert.Equal(
            StopReason.TimeLimit,
            Equilibrium.Solve(Grid, Tight with { TimeLimit = TimeSpan.Zero }).Summary.StopReason
        );
        SolveSummary unreachable = Equilibrium.Solve(Grid, new StoppingRule(-1)).Summary;
        Assert.Equal(StopReason.Stalled, unreachable.StopReason);
        Assert.InRange(unreachable.RelativeGap, 0, 1e-13);
        Assert.Throws<OperationCanceledException>(() =>
            Equilibrium.Solve(Grid, cancellation: new CancellationToken(canceled: true))
        );
    }

    [Fact]
    public void A_solver_whose_buffers_have_grown_allocates_nothing()
    {
        var solver = new EquilibriumSolver(Grid);
        double[] capacities = Grid.Network.Capacities();
        solver.Solve(capacities, Tight);
        WarmStart start = solver.SaveWarmStart();
        capacities[20] = 0;
        long allocated = 0;
        for (int round = 0; round < 4; round++)
        {
            allocated = GC.GetAllocatedBytesForCurrentThread();
            solver.Solve(capacities, Tight, start);
            allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        }

        Assert.Equal(0, allocated);
    }

    [Fact]
    public void Arguments_that_do_not_fit_the_model_are_refused()
    {
        var solver = new EquilibriumSolver(ClassicNetworks.Braess());
        Assert.Throws<InvalidOperationException>(solver.SaveWarmStart);
        Assert.Throws<ArgumentException>(() => solver.Solve([1, 1], Tight));
        Assert.Throws<ArgumentException>(() => solver.Solve([1, 1, -1, 1, 1], Tight));
        solver.Solve([1, 1, 1, 1, 1], Tight);
        Assert.Throws<ArgumentException>(() =>
            new EquilibriumSolver(Grid).Solve(Grid.Network.Capacities(), Tight, solver.SaveWarmStart())
        );
        Assert.Throws<ArgumentException>(() =>
            new EquilibriumSolver(solver.Model, new TravelBehaviour { ElasticDemand = new ElasticDemand(1, [92]) })
        );
    }

    private static TrafficModel ParallelLinks(double trips, params Link[] links) =>
        new(new Network([new Node("o"), new Node("d")], links), new Demand([new TripPair(0, 1, trips)]));
}
