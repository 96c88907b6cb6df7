using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>
/// User equilibrium on the links' own delay functions. Its dual bounds come from the system optimum, which never costs
/// more.
/// </summary>
internal sealed class EquilibriumLowerLevel(WorkContext context, SolveSettings settings) : ILowerLevel
{
    // A dual bound is valid at any gap; a smaller one would only raise it by this share.
    private const double OptimumGap = 1e-8;

    private readonly Network _network = context.Model.Network;
    private readonly EquilibriumSolver _drivers = new(context.Model, settings.Behaviour());
    private readonly WarmStart _start = Baseline.Of(context, settings).Start;

    private EquilibriumSolver Optimum => field ??= NewOptimumSolver();

    private CheapestRoutes Cheapest => field ??= new(context.Model);

    /// <summary>The capacity values leave out that drivers reroute, so they only guide a search.</summary>
    public Traffic Solve(double[] capacities)
    {
        SolveSummary summary = _drivers.Solve(capacities, settings.Rule(), _start, context.Cancellation);
        double[] flows = _drivers.Flows.ToArray();
        return new Traffic(
            settings.Value(summary),
            summary.TotalTravelTime,
            summary.UnservedDemand,
            flows,
            CapacityValues(flows, capacities),
            summary.StopReason == StopReason.Converged
        );
    }

    // Total time is convex and homogeneous in a link's flow and capacity, so its tangent plane at any ratio of the two
    // lies below it.
    public DualBound DualBoundAt(double[] capacities)
    {
        Optimum.Solve(capacities, new StoppingRule(OptimumGap), _start, context.Cancellation);
        double[] flows = Optimum.Flows.ToArray();
        double MarginalCost(Link link, int index) =>
            link.IsClosed ? 0 : link.Delay.Marginal().TravelTime(flows[index], capacities[index]);
        double[] prices = [.. _network.Links.Select(MarginalCost)];
        return new DualBound(Cheapest.Total(prices, settings.UnservedCost), CapacityValues(flows, capacities));
    }

    public double LinkTime(int link, double flow, double capacity) =>
        flow > 0 ? flow * _network.Links[link].Delay.TravelTime(flow, capacity) : 0;

    public void Dispose() { }

    // Tolls and distance steer drivers but are no part of the objective, so the optimum goes without them.
    private EquilibriumSolver NewOptimumSolver()
    {
        TravelBehaviour behaviour = settings.Behaviour() with { Objective = Objective.SystemOptimum };
        return new EquilibriumSolver(new TrafficModel(_network, context.Model.Demand), behaviour);
    }

    private double[] CapacityValues(double[] flows, double[] capacities) =>
        [
            .. _network.Links.Select(
                (link, index) => CapacityShadowPrice.Of(link.Delay, flows[index], capacities[index])
            ),
        ];
}
