using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Solves closures on a worker, each from the undamaged equilibrium, and keeps the incumbents.</summary>
internal sealed class ClosureSolver(SearchSpace space, WorkContext context)
{
    private readonly StoppingRule _rule = space.Settings.Rule();
    private readonly double[] _capacities = new double[context.Model.Network.Links.Length];

    public Baseline Baseline { get; } = Baseline.Of(context, space.Settings);

    public Targets Targets { get; } = new(context.Model.Network, space);

    public Incumbents Incumbents { get; } = Incumbents.Empty(space.Keep);

    /// <summary>Holds the flows of the last solve.</summary>
    public EquilibriumSolver Kernel { get; } = new(context.Model, space.Settings.Behaviour());

    /// <summary>Null if the closure is out of bounds for cutting trips off.</summary>
    public ClosureOutcome? Solve(Closure closure) => IsCutSet(closure) ? null : SolveAnyway(closure);

    public ClosureOutcome SolveAnyway(Closure closure)
    {
        SolveSummary summary = Kernel.Solve(CapacitiesUnder(closure), _rule, Baseline.Start, context.Cancellation);
        var outcome = new ClosureOutcome(
            closure,
            space.Settings.Value(summary),
            summary.TotalTravelTime,
            summary.UnservedDemand
        );
        Incumbents.Add(outcome);
        Incumbents.SetsSolved++;
        Incumbents.Unconverged += summary.StopReason == StopReason.Converged ? 0 : 1;
        return outcome;
    }

    /// <summary>True if the closure is out of bounds for cutting trips off; it is then among the incumbents.</summary>
    public bool IsCutSet(Closure closure)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (space.Settings.PricesUnservedTrips)
            return false;
        double cutOff = CutOffBy(closure);
        if (cutOff > 0 && Incumbents.CouldListCutSet(cutOff))
        {
            Closure needed = closure.Links.Aggregate(closure, (kept, link) =>
                CutOffBy(kept.Without(link)) == cutOff ? kept.Without(link) : kept
            );
            Incumbents.Add(new CutSet(needed, cutOff));
        }

        return cutOff > 0;
    }

    /// <summary>The trips that lose their last route.</summary>
    public double CutOffBy(Closure closure) =>
        Kernel.CutOffDemand(CapacitiesUnder(closure)) - Baseline.Summary.CutOffDemand;

    /// <summary>Valid until the next call of any method.</summary>
    public double[] CapacitiesUnder(Closure closure) => Targets.CapacitiesUnder(closure, _capacities);
}
