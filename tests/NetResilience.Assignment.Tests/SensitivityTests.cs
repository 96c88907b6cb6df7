using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Assignment.Tests;

public class SensitivityTests
{
    private const double Step = 1e-4;

    private static readonly StoppingRule Tight = new(1e-13);

    // Tolls are left out: on links of constant cost they make total time differ between equilibria.
    private static IEnumerable<(TrafficModel Model, TravelBehaviour Behaviour)> Cases() =>
        Enumerable
            .Range(1, 40)
            .Select(seed =>
                RandomNetworks.Awkward(seed, maxNodes: 9) is var model
                    ? (
                        new TrafficModel(model.Network, model.Demand),
                        new TravelBehaviour { UnservedCost = seed % 2 == 0 ? 14.5 : null }
                    )
                    : default
            )
            .Append((SquareGrid.Generate(3, seed: 1), new TravelBehaviour()))
            .Append(
                (
                    new TrafficModel(
                        ClassicNetworks.NguyenDupuis().Network,
                        ClassicNetworks.NguyenDupuis().Demand,
                        distanceWeight: 0.7
                    ),
                    new TravelBehaviour()
                )
            );

    [Fact]
    public void In_Braess_s_network_more_capacity_on_the_shortcut_costs_time()
    {
        // With slope s on the shortcut, it carries 13 / (5.5 + s) trips,
        // and each of them adds 4.5 to the time of all six.
        TrafficModel model = ClassicNetworks.Braess();
        var solver = new EquilibriumSolver(model);
        solver.Solve(model.Network.Capacities(), Tight);

        Approx.Equal(
            6 * 4.5 * 13 / (6.5 * 6.5),
            solver.Differentiate().TotalTimeByCapacity(model.Network.Capacities())[3],
            1e-8
        );
    }

    [Fact]
    public void Derivatives_in_capacity_agree_with_finite_differences()
    {
        var smooth = new List<bool>();
        foreach ((TrafficModel model, TravelBehaviour behaviour) in Cases())
        {
            smooth.AddRange(
                CheckCapacities(
                    model,
                    behaviour,
                    Enumerable.Range(0, model.Network.Links.Length).Where(link => !model.Network.Links[link].IsClosed)
                )
            );
        }

        Assert.InRange(smooth.Count(isSmooth => isSmooth), Math.Max(500, 0.95 * smooth.Count), smooth.Count);
    }

    [SkippableTheory]
    [InlineData("SiouxFalls", 7)]
    [InlineData("Anaheim", 150)]
    public void Derivatives_in_capacity_agree_with_finite_differences_on_public_networks(string name, int stride)
    {
        TrafficModel model = SharedData.Model(name);
        Assert.All(
            CheckCapacities(
                model,
                new TravelBehaviour(),
                Enumerable.Range(0, model.Network.Links.Length).Where(link => link % stride == 3)
            ),
            Assert.True
        );
    }

    [Fact]
    public void Derivatives_in_demand_agree_with_finite_differences()
    {
        var smooth = new List<bool>();
        foreach ((TrafficModel model, TravelBehaviour behaviour) in Cases())
        {
            var solver = new EquilibriumSolver(model, behaviour);
            solver.Solve(model.Network.Capacities(), Tight);
            double[] times = solver.Differentiate().TotalTimeByDemand();

            // Only a link that congests has one flow in all equilibria.
            int busiest = Enumerable
                .Range(0, model.Network.Links.Length)
                .MaxBy(link =>
                    model.Network.Links[link].Delay is { DelayAtCapacity: > 0, Power: > 0 } ? solver.Flows[link] : -1
                );
            double[] flows = solver.Differentiate().FlowByDemand(busiest);
            foreach (
                (int index, TripPair pair) in model
                    .Demand.Pairs.Index()
                    .Where(pair => double.IsFinite(solver.PairCosts[pair.Index]) && pair.Item.Volume > 0.1)
                    .Take(8)
            )
            {
                Equilibrium[] near =
                [
                    .. new[] { 1 - Step, 1, 1 + Step }.Select(factor =>
                        Equilibrium.Solve(
                            model.With(
                                new Demand(
                                    model.Demand.Pairs.SetItem(index, pair with { Volume = factor * pair.Volume })
                                )
                            ),
                            Tight,
                            behaviour
                        )
                    ),
                ];
                smooth.Add(
                    Check([.. near.Select(solved => Value(solved.Summary, behaviour))], pair.Volume * times[index])
                );
                smooth.Add(Check([.. near.Select(solved => solved.Flows[busiest])], pair.Volume * flows[index]));
            }
        }

        Assert.InRange(smooth.Count(isSmooth => isSmooth), Math.Max(300, 0.95 * smooth.Count), smooth.Count);
    }

    [Fact]
    public void A_system_optimum_and_an_unsolved_network_have_no_derivatives()
    {
        TrafficModel model = ClassicNetworks.Braess();
        var solver = new EquilibriumSolver(model, new TravelBehaviour { Objective = Objective.SystemOptimum });
        solver.Solve(model.Network.Capacities(), Tight);

        Assert.Throws<InvalidOperationException>(solver.Differentiate);
        Assert.Throws<InvalidOperationException>(new EquilibriumSolver(model).Differentiate);
    }

    private static double Value(SolveSummary summary, TravelBehaviour behaviour) =>
        summary.TotalTravelTime + (behaviour.UnservedCost ?? 0) * summary.UnservedDemand;

    private static List<bool> CheckCapacities(TrafficModel model, TravelBehaviour behaviour, IEnumerable<int> links)
    {
        var solver = new EquilibriumSolver(model, behaviour);
        double[] capacities = model.Network.Capacities();
        double value = Value(solver.Solve(capacities, Tight), behaviour);
        double[] derivatives = solver.Differentiate().TotalTimeByCapacity(capacities);
        WarmStart start = solver.SaveWarmStart();
        double At(int link, double factor) =>
            Value(
                solver.Solve(
                    [.. capacities.Select((capacity, other) => other == link ? factor * capacity : capacity)],
                    Tight,
                    start
                ),
                behaviour
            );
        return
        [
            .. links.Select(link =>
                Check([At(link, 1 - Step), value, At(link, 1 + Step)], capacities[link] * derivatives[link])
            ),
        ];
    }

    // False at a kink, where the differences on the two sides disagree and there is no derivative to check.
    private static bool Check(double[] values, double derivative)
    {
        double left = (values[1] - values[0]) / Step;
        double right = (values[2] - values[1]) / Step;
        double noise = 2e-7 * (1 + values[1]);
        if (Math.Abs(left - right) > 2e-3 * Math.Abs(left) + noise)
            return false;
        Approx.Equal((left + right) / 2, derivative, 1e-4, noise);
        return true;
    }
}
