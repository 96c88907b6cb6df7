using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Solves closures on a worker, each from the undamaged equilibrium, and keeps the incumbents.</summary>
internal sealed class ClosureSolver(SearchSpace space, WorkContext context)
{
    private const double ErrorPerExcess = 20;

    private readonly DetourFinder _finder = context.Borrow(nameof(ClosureSolver), () =>
        new DetourFinder(context.Model.Network)
    );
    private readonly StoppingRule _rule = space.Settings.Rule();
    private readonly double[] _capacities = new double[context.Model.Network.Links.Length];

    public Baseline Baseline { get; } = Baseline.Of(context, space.Settings);

    public Targets Targets { get; } =
        context.Cached(
            space.Digest(),
            () => new Targets(context.Model.Network, space),
            _ => 64L * context.Model.Network.Links.Length
        );

    public Incumbents Incumbents { get; } = Incumbents.Empty(space.Keep);

    /// <summary>Holds the flows of the last solve.</summary>
    public EquilibriumSolver Kernel { get; } = space.Settings.SolverFor(context);

    /// <summary>
    /// An estimate of the error in the last value: what the last iteration still changed, and a multiple of the excess
    /// cost.
    /// </summary>
    public double LastError { get; private set; }

    /// <summary>Null if the closure is out of bounds for cutting trips off.</summary>
    public ClosureOutcome? Solve(Closure closure) => IsCutSet(closure) ? null : SolveAnyway(closure);

    public ClosureOutcome SolveAnyway(Closure closure)
    {
        SolveSummary summary = Kernel.Solve(CapacitiesUnder(closure), _rule, Baseline.Start, context.Cancellation);
        var outcome = new ClosureOutcome(
            closure,
            space.Value(summary),
            summary.TotalTravelTime,
            summary.UnservedDemand
        );
        LastError =
            Kernel.LastChangeInCost + ErrorPerExcess * summary.RelativeGap * (outcome.Value + summary.FixedCost);
        Incumbents.Add(outcome);
        Incumbents.SetsSolved++;
        if (summary.StopReason != StopReason.Converged)
            Incumbents.Unconverged++;
        OfferCutSet(closure, summary.CutOffDemand - Baseline.Summary.CutOffDemand);
        return outcome;
    }

    /// <summary>
    /// True if the closure is out of bounds for cutting trips off. Its minimal cut set is then offered to the
    /// incumbents.
    /// </summary>
    public bool IsCutSet(Closure closure) => !space.PricesCutSets && NoteCutOffBy(closure) > 0;

    /// <summary>As <see cref="CutOffBy"/>, and offers the closure's minimal cut set to the incumbents.</summary>
    public double NoteCutOffBy(Closure closure)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        double cutOff = CutOffBy(closure);
        OfferCutSet(closure, cutOff);
        return cutOff;
    }

    /// <summary>The trips that lose their last route.</summary>
    public double CutOffBy(Closure closure)
    {
        double[] capacities = CapacitiesUnder(closure);
        bool hasWaysRound = closure.Links.SelectMany(Targets.LinksOf).All(link => HasWayRound(link, capacities));
        return hasWaysRound ? 0 : Kernel.CutOffDemand(capacities) - Baseline.Summary.CutOffDemand;
    }

    /// <summary>Valid until the next call of any method.</summary>
    public double[] CapacitiesUnder(Closure closure) => Targets.CapacitiesUnder(closure, _capacities);

    private bool HasWayRound(int link, double[] capacities)
    {
        (int tail, int head) = _finder.EndsOf(link);
        return capacities[link] > 0
            || tail == head
            || _finder.TryFind(tail, head, new Hops(capacities), double.PositiveInfinity, out _);
    }

    private void OfferCutSet(Closure closure, double cutOff)
    {
        if (cutOff > 0 && Incumbents.CouldListCutSet(cutOff))
            Incumbents.Add(MinimalCutSet(closure, cutOff));
    }

    // Reopens each target without which the same trips stay cut off.
    private CutSet MinimalCutSet(Closure closure, double cutOff)
    {
        Closure minimal = closure;
        foreach (int target in closure.Links)
        {
            Closure smaller = minimal.Without(target);
            if (CutOffBy(smaller) == cutOff)
                minimal = smaller;
        }

        return new CutSet(minimal, cutOff);
    }

    private readonly struct Hops(double[] capacities) : DetourFinder.ILinkCost
    {
        public double Of(int link) => capacities[link] > 0 ? 1 : double.PositiveInfinity;
    }
}
