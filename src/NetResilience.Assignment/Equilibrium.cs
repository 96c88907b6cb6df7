using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Assignment;

/// <summary>A solved network. Immutable and thread-safe.</summary>
/// <param name="Flows">By link.</param>
/// <param name="PairCosts">The cost of each pair's cheapest route; infinite if the pair is cut off.</param>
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
        SolveSummary summary = solver.Solve(
            model.Network.Capacities(),
            rule ?? new StoppingRule(),
            start: null,
            cancellation
        );
        return new Equilibrium(summary, [.. solver.Flows], [.. solver.PairCosts]);
    }
}
