using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses;

/// <summary>How the equilibria of a task are solved.</summary>
/// <param name="UnservedCost">Infinite if no trip may stay home.</param>
[MemoryPackable]
internal sealed partial record SolveSettings(double Gap, double UnservedCost = double.PositiveInfinity, Objective Objective = Objective.UserEquilibrium)
{
    /// <summary>Values from a looser gap are too rough to prove one choice better than another.</summary>
    public const double LoosestGapForProof = 1e-8;

    public const string TooLooseForProof = "a gap above 1e-8 is too loose to prove which plans are best";

    [MemoryPackIgnore]
    public bool PricesUnservedTrips => double.IsFinite(UnservedCost);

    public StoppingRule Rule() => new(Gap);

    public TravelBehaviour Behaviour() => new() { Objective = Objective, UnservedCost = PricesUnservedTrips ? UnservedCost : null };

    /// <summary>What analyses optimise: travel time, plus the price of unserved trips if they have one.</summary>
    public double Value(in SolveSummary summary) => summary.TotalTravelTime + (PricesUnservedTrips ? UnservedCost * summary.UnservedDemand : 0);
}

/// <summary>The undamaged equilibrium, which damaged ones start from. Each node solves it once.</summary>
internal sealed record Baseline(SolveSummary Summary, WarmStart Start, double[] Flows, double[] PairCosts)
{
    public static Baseline Of(WorkContext context, SolveSettings settings) => context.Cached(
        settings,
        () =>
        {
            var solver = new EquilibriumSolver(context.Model, settings.Behaviour());
            SolveSummary summary = solver.Solve(context.Model.Network.Capacities(), settings.Rule(), start: null, context.Cancellation);
            return new Baseline(summary, solver.SaveWarmStart(), solver.Flows.ToArray(), solver.PairCosts.ToArray());
        },
        baseline => baseline.Start.Bytes + 8L * (baseline.Flows.Length + baseline.PairCosts.Length));
}
