using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses;

/// <summary>How the equilibria of a task are solved.</summary>
/// <param name="UnservedCost">The penalty for each unserved trip; infinite if each with a route must travel.</param>
[MemoryPackable]
internal sealed partial record SolveSettings(
    double Gap,
    double UnservedCost = double.PositiveInfinity,
    Objective Objective = Objective.UserEquilibrium
)
{
    /// <summary>Values from a looser gap are too rough to prove one choice better than another.</summary>
    public const double LoosestGapForProof = 1e-8;

    [MemoryPackIgnore]
    public bool PricesUnservedTrips => double.IsFinite(UnservedCost);

    /// <param name="unservedCost">Null if every trip with a route must travel.</param>
    public static SolveSettings Of(double gap, double? unservedCost, Objective objective = Objective.UserEquilibrium) =>
        new(gap, unservedCost ?? double.PositiveInfinity, objective);

    public StoppingRule Rule() => new(Gap);

    public TravelBehaviour Behaviour() =>
        new() { Objective = Objective, UnservedCost = PricesUnservedTrips ? UnservedCost : null };

    /// <summary>A solver for one task. Its memory, which takes as long to set up as a warm solve, is reused.</summary>
    public EquilibriumSolver SolverFor(WorkContext context) =>
        context.Borrow(Behaviour(), () => new EquilibriumSolver(context.Model, Behaviour()));

    /// <summary>What an equilibrium minimises: Beckmann's function, plus any penalty for unserved trips.</summary>
    public double Beckmann(in SolveSummary summary) =>
        summary.Beckmann + (PricesUnservedTrips ? UnservedCost * summary.UnservedDemand : 0);

    /// <summary>What analyses optimise: travel time, plus any penalty for unserved trips.</summary>
    public double Value(in SolveSummary summary) =>
        summary.TotalTravelTime + (PricesUnservedTrips ? UnservedCost * summary.UnservedDemand : 0);
}
