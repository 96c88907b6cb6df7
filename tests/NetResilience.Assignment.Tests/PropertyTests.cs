using NetResilience.Networks;

namespace NetResilience.Assignment.Tests;

public class PropertyTests
{
    private static readonly int Cases = int.TryParse(
        Environment.GetEnvironmentVariable("NETRES_TEST_CASES"),
        out int cases
    )
        ? cases
        : 400;
    private static readonly StoppingRule Tight = new(1e-12);

    [Theory]
    [InlineData(Objective.UserEquilibrium)]
    [InlineData(Objective.SystemOptimum)]
    public void Awkward_networks_reach_an_equilibrium_that_a_plain_Dijkstra_confirms(Objective objective)
    {
        int withCutOffPairs = 0;
        for (int seed = 0; seed < Cases; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            var solver = new EquilibriumSolver(model, new TravelBehaviour { Objective = objective });
            SolveSummary summary = solver.Solve(model.Network.Capacities(), Tight);
            AuditFixedDemand(solver, model.Network.Capacities(), summary, objective, seed);
            withCutOffPairs += summary.CutOffDemand > 0 ? 1 : 0;
        }

        Assert.InRange(withCutOffPairs, Cases / 10, Cases * 9 / 10);
    }

    [Fact]
    public void A_warm_start_after_closing_reopening_or_narrowing_links_agrees_with_a_cold_one()
    {
        for (int seed = 0; seed < Cases; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            var solver = new EquilibriumSolver(model);
            solver.Solve(Damaged(model, seed, stream: 1), Tight);
            double[] capacities = Damaged(model, seed, stream: 2);

            SolveSummary warm = solver.Solve(capacities, Tight, solver.SaveWarmStart());

            AuditFixedDemand(solver, capacities, warm, Objective.UserEquilibrium, seed);
            Approx.Equal(solver.Solve(capacities, Tight).Beckmann, warm.Beckmann, 1e-10, 1e-12, $"seed {seed}");
        }
    }

    [Theory]
    [InlineData(12.0, null)]
    [InlineData(null, -1.0)]
    [InlineData(15.0, -0.4)]
    [Trait("Tier", "Slow")]
    public void Trips_stay_home_as_the_demand_function_and_the_unserved_cost_say(
        double? unservedCost,
        double? elasticity
    )
    {
        for (int seed = 0; seed < Cases; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            var undamaged = new EquilibriumSolver(model);
            undamaged.Solve(model.Network.Capacities(), Tight);
            ElasticDemand? elastic = elasticity is { } beta ? new ElasticDemand(beta, [.. undamaged.PairCosts]) : null;
            var solver = new EquilibriumSolver(
                model,
                new TravelBehaviour { UnservedCost = unservedCost, ElasticDemand = elastic }
            );
            double[] capacities = Damaged(model, seed, stream: 1);
            if (seed % 3 == 2)
                solver.Solve(Damaged(model, seed, stream: 2), Tight);
            WarmStart? start = seed % 3 == 0 ? null : (seed % 3 == 1 ? undamaged : solver).SaveWarmStart();

            SolveSummary summary = solver.Solve(capacities, Tight, start);

            Assert.True(summary.StopReason == StopReason.Converged, $"seed {seed}: {summary}");
            var audit = new FlowAudit(model, solver.Flows.ToArray(), capacities);
            double[] served = [.. model.Demand.Pairs.Select((pair, i) => pair.Volume - solver.UnservedDemand(i))];
            Approx.Equal(0, audit.WorstImbalance(served), 0, 1e-10, $"seed {seed}");
            Approx.Equal(model.Demand.TotalVolume - served.Sum(), summary.UnservedDemand, 0, 1e-10);
            for (int pair = 0; pair < served.Length; pair++)
            {
                double cost = audit.PairCosts[pair];
                double reference = undamaged.PairCosts[pair];
                double volume = model.Demand.Pairs[pair].Volume;
                double willing =
                    double.IsInfinity(cost) ? 0
                    : elasticity is { } b && reference > 0 && double.IsFinite(reference)
                        ? volume * Math.Min(1, Math.Exp(b * (cost / reference - 1)))
                    : volume;
                if (cost > unservedCost + 1e-4)
                    Approx.Equal(0, served[pair], 0, 1e-4, $"seed {seed}");
                else if (!(cost > unservedCost - 1e-4))
                    Approx.Equal(willing, served[pair], 0, 1e-4, $"seed {seed}");
            }
        }
    }

    [Fact]
    public void What_a_solver_did_before_never_shows_in_its_digits()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            var behaviour = new TravelBehaviour { UnservedCost = seed % 2 == 0 ? null : 20 };
            EquilibriumSolver used = new(model, behaviour);
            EquilibriumSolver fresh = new(model, behaviour);
            used.Solve(model.Network.Capacities(), Tight);
            WarmStart start = used.SaveWarmStart();
            used.Solve(Damaged(model, seed, stream: 1), Tight, start);
            double[] capacities = Damaged(model, seed, stream: 2);

            Assert.Equal(fresh.Solve(capacities, Tight, start), used.Solve(capacities, Tight, start));
            Assert.Equal(fresh.Flows.ToArray(), used.Flows.ToArray());
        }
    }

    [Fact]
    public void A_start_in_which_trips_stay_home_serves_a_solver_whose_trips_must_travel()
    {
        for (int seed = 0; seed < Cases / 4; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            EquilibriumSolver priced = new(model, new TravelBehaviour { UnservedCost = 10 });
            EquilibriumSolver solver = new(model);
            priced.Solve(Damaged(model, seed, stream: 1), Tight);
            double[] capacities = Damaged(model, seed, stream: 2);
            AuditFixedDemand(
                solver,
                capacities,
                solver.Solve(capacities, Tight, priced.SaveWarmStart()),
                Objective.UserEquilibrium,
                seed
            );
        }
    }

    private static double[] Damaged(TrafficModel model, int seed, int stream)
    {
        var random = new SeededRandom(seed, stream);
        return
        [
            .. model.Network.Capacities().Select(capacity => capacity * random.Pick([0, 0.3, 2, 1, 1, 1, 1, 1, 1, 1])),
        ];
    }

    [Theory]
    [InlineData(5e3, 10)]
    [InlineData(1e14, 1e14)]
    public void One_pair_that_outweighs_all_others_does_not_hide_them(double trips, double capacity)
    {
        for (int seed = 0; seed < Cases; seed++)
        {
            TrafficModel model = RandomNetworks.Awkward(seed);
            (int nodes, int links) = (model.Network.Nodes.Length, model.Network.Links.Length);
            Link Jammed(string id, double time) => new(id, nodes, nodes + 1, capacity, DelayFunction.Bpr(time));
            var network = new Network(
                [.. model.Network.Nodes, new Node("from"), new Node("to")],
                [.. model.Network.Links, Jammed("a", 10), Jammed("b", 11)]
            );
            var demand = new Demand([.. model.Demand.Pairs, new TripPair(nodes, nodes + 1, trips)]);

            var both = Equilibrium.Solve(model.With(network).With(demand));

            Assert.True(both.Summary.StopReason == StopReason.Converged, $"seed {seed}: {both.Summary}");
            var rest = new FlowAudit(model, both.Flows[..links]);
            Approx.Equal(0, rest.RelativeGap(rest.RoutableTrips), 0, 1e-6, $"seed {seed}");
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(4.0)]
    [InlineData(6.0)]
    public void Where_equilibria_tie_the_order_of_the_links_changes_no_total(double? unservedCost)
    {
        var behaviour = new TravelBehaviour { UnservedCost = unservedCost };
        SolveSummary Solve(TrafficModel model) => Equilibrium.Solve(model, behaviour: behaviour).Summary;
        double Value(SolveSummary summary) => summary.TotalTravelTime + (unservedCost ?? 0) * summary.UnservedDemand;

        for (int seed = 0; seed < Cases; seed++)
        {
            TrafficModel tolled = RandomNetworks.Tied(seed);
            var model = new TrafficModel(tolled.Network, tolled.Demand, tollWeight: Math.Min(seed % 3, 1));
            SolveSummary summary = Solve(model);
            SolveSummary shuffled = Solve(RandomNetworks.Shuffled(model, seed));
            Assert.Equal((StopReason.Converged, StopReason.Converged), (summary.StopReason, shuffled.StopReason));
            Approx.Equal(Value(summary), Value(shuffled), 1e-5, 0, $"seed {seed}");
            Approx.Equal(summary.UnservedDemand, shuffled.UnservedDemand, 0, 1e-2, $"seed {seed}");

            // It is the limit of drivers who mind tolls a little more.
            SolveSummary thriftier = Solve(
                new TrafficModel(model.Network, model.Demand, model.TollWeight * (1 + 1e-6))
            );
            Approx.Equal(Value(thriftier), Value(summary), 1e-4, 0, $"seed {seed}");
        }
    }

    private static void AuditFixedDemand(
        EquilibriumSolver solver,
        double[] capacities,
        SolveSummary summary,
        Objective objective,
        int seed
    )
    {
        var audit = new FlowAudit(
            solver.Model,
            solver.Flows.ToArray(),
            capacities,
            objective == Objective.SystemOptimum
        );
        Assert.True(summary.StopReason == StopReason.Converged, $"seed {seed}: {summary}");
        Approx.Equal(0, audit.RelativeGap(audit.RoutableTrips), 0, 1.01e-12, $"seed {seed}");
        Approx.Equal(0, audit.WorstImbalance(audit.RoutableTrips), 0, 1e-10, $"seed {seed}");
        Approx.Equal(
            solver.Model.Demand.TotalVolume - audit.RoutableTrips.Sum(),
            summary.UnservedDemand,
            0,
            1e-10,
            $"seed {seed}"
        );
        Approx.Equal(summary.UnservedDemand, summary.CutOffDemand, 1e-14);
        Assert.Equal(summary.CutOffDemand, solver.CutOffDemand(capacities));
    }
}
