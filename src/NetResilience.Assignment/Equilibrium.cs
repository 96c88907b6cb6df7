using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>A solved network. Immutable and thread-safe.</summary>
/// <param name="Flows">By link.</param>
/// <param name="PairCosts">The cost of each OD pair's cheapest route; infinite if the OD pair is cut off.</param>
public sealed record Equilibrium(SolveSummary Summary, ImmutableArray<double> Flows, ImmutableArray<double> PairCosts)
{
    /// <summary>Solves the model once, at its own capacities.</summary>
    public static Equilibrium Solve(
        TrafficModel model,
        StoppingRule? rule = null,
        TravelBehaviour? behaviour = null,
        CancellationToken cancellation = default
    )
    {
        var solver = new EquilibriumSolver(model, behaviour);
        double[] capacities = model.Network.Capacities();
        SolveSummary summary = solver.Solve(capacities, rule ?? new StoppingRule(), start: null, cancellation);
        return new Equilibrium(summary, [.. solver.Flows], [.. solver.PairCosts]);
    }
}
