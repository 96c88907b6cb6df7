using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>What every task of one search has in common.</summary>
/// <param name="Chosen">The links that may be closed, ascending; null for all open links.</param>
/// <param name="Keep">The length of the lists of findings.</param>
[MemoryPackable]
internal sealed partial record SearchSpace(SolveSettings Settings, int[]? Chosen, int Keep)
{
    public int[] Candidates(Network network) => Chosen ?? [.. Enumerable.Range(0, network.Links.Length).Where(link => !network.Links[link].IsClosed)];
}

/// <summary>Solves closures on a worker, each from the undamaged equilibrium, and keeps the findings.</summary>
internal sealed class ClosureSolver(SearchSpace space, WorkContext context)
{
    private readonly Baseline _baseline = Baseline.Of(context, space.Settings);
    private readonly EquilibriumSolver _solver = new(context.Model, space.Settings.Behaviour());
    private readonly StoppingRule _rule = space.Settings.Rule();
    private readonly double[] _undamaged = context.Model.Network.Capacities();
    private readonly double[] _capacities = new double[context.Model.Network.Links.Length];

    public int[] Candidates { get; } = space.Candidates(context.Model.Network);

    public Findings Findings { get; } = Findings.Empty(space.Keep);

    /// <summary>Null if the closure is out of bounds for cutting trips off.</summary>
    public ClosureOutcome? Solve(Closure closure)
    {
        if (IsCutSet(closure))
            return null;
        SolveSummary summary = _solver.Solve(CapacitiesUnder(closure), _rule, _baseline.Start, context.Cancellation);
        var outcome = new ClosureOutcome(closure, space.Settings.Value(summary), summary.TotalTravelTime, summary.UnservedDemand);
        Findings.Add(outcome);
        Findings.SetsSolved++;
        Findings.Unconverged += summary.StopReason == StopReason.Converged ? 0 : 1;
        return outcome;
    }

    /// <summary>The candidates with most flow under the closure just solved, less those that would make it a cut set.</summary>
    public int[] BusiestLinks(Closure solved, int count) =>
    [
        .. Candidates.Except(solved.Links).OrderByDescending(link => _solver.Flows[link]).Where(link => !IsCutSet(solved.With(link))).Take(count),
    ];

    private bool IsCutSet(Closure closure)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (space.Settings.PricesUnservedTrips)
            return false;
        double cutOff = CutOffBy(closure);
        if (cutOff > 0 && Findings.CouldListCutSet(cutOff))
        {
            Closure needed = closure.Links.Aggregate(closure, (kept, link) => CutOffBy(kept.Without(link)) == cutOff ? kept.Without(link) : kept);
            Findings.Add(new CutSet(needed, cutOff));
        }

        return cutOff > 0;
    }

    private double CutOffBy(Closure closure) => _solver.CutOffDemand(CapacitiesUnder(closure)) - _baseline.Summary.CutOffDemand;

    private double[] CapacitiesUnder(Closure closure)
    {
        _undamaged.CopyTo(_capacities, 0);
        foreach (int link in closure.Links)
            _capacities[link] = 0;
        return _capacities;
    }
}
