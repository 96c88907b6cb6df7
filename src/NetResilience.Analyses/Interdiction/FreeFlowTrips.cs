using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Trips on empty roads, for Jenelius's importance as Starita and Scaparra (2020) compute it, equation 11.
/// </summary>
internal sealed class FreeFlowTrips
{
    // Without congestion the first loading is the equilibrium.
    private static readonly StoppingRule Rule = new() { MaxIterations = 0 };

    private readonly Undamaged _undamaged;
    private readonly EquilibriumSolver _solver;
    private readonly SearchSpace _space;
    private readonly CancellationToken _cancellation;

    public FreeFlowTrips(WorkContext context, SearchSpace space)
    {
        _undamaged = context.Cached(
            nameof(FreeFlowTrips),
            () => Solve(context),
            made => made.Start.Bytes + 8L * made.PairCosts.Length + 400L * made.Flows.Length
        );
        _solver = context.Borrow(nameof(FreeFlowTrips), () => new EquilibriumSolver(_undamaged.Model));
        _space = space;
        _cancellation = context.Cancellation;
    }

    /// <summary>How much more the average trip costs at these capacities than in the undamaged network.</summary>
    public double MeanRise(double[] capacities)
    {
        if (!capacities.Where((capacity, link) => capacity == 0 && _undamaged.Flows[link] > 0).Any())
            return 0;
        _solver.Solve(capacities, Rule, _undamaged.Start, _cancellation);
        Demand demand = _undamaged.Model.Demand;
        double rise = 0;
        for (int pair = 0; pair < demand.Pairs.Length; pair++)
        {
            double before = TripCost(_undamaged.PairCosts[pair]);
            double after = TripCost(_solver.PairCosts[pair]);
            if (after > before)
                rise += demand.Pairs[pair].Volume * (after - before);
        }

        return rise / demand.TotalVolume;
    }

    private double TripCost(double routeCost) =>
        double.IsFinite(routeCost)
            ? Math.Min(routeCost, _space.Settings.UnservedCost)
            : _space.CutOffCost ?? _space.Settings.UnservedCost;

    /// <summary>The model in which each link always takes the time that drivers see on it when it is empty.</summary>
    public static TrafficModel WithoutCongestion(TrafficModel model)
    {
        Link Uncongested(Link link) =>
            link with
            {
                Delay = new DelayFunction(link.Delay.TravelTime(0, 1) + model.FixedCost(link), 0, 0),
            };
        return new TrafficModel(
            new Network(model.Network.Nodes, model.Network.Links.Select(Uncongested)),
            model.Demand
        );
    }

    private static Undamaged Solve(WorkContext context)
    {
        Network network = context.Model.Network;
        TrafficModel model = WithoutCongestion(context.Model);
        var solver = new EquilibriumSolver(model);
        solver.Solve(network.Capacities(), Rule, start: null, context.Cancellation);
        return new Undamaged(model, solver.SaveWarmStart(), solver.Flows.ToArray(), solver.PairCosts.ToArray());
    }

    private sealed record Undamaged(TrafficModel Model, WarmStart Start, double[] Flows, double[] PairCosts);
}
