using MemoryPack;
using NetResilience.Assignment;

namespace NetResilience.Analyses;

/// <summary>How the equilibria of a task are solved.</summary>
/// <param name="UnservedCost">Infinite if no trip may stay home.</param>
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

    /// <param name="unservedCost">Null if no trip may stay home.</param>
    public static SolveSettings Of(double gap, double? unservedCost, Objective objective = Objective.UserEquilibrium) =>
        new(gap, unservedCost ?? double.PositiveInfinity, objective);

    public StoppingRule Rule() => new(Gap);

    public TravelBehaviour Behaviour() =>
        new() { Objective = Objective, UnservedCost = PricesUnservedTrips ? UnservedCost : null };

    /// <summary>What analyses optimise: travel time, plus the price of unserved trips if they have one.</summary>
    public double Value(in SolveSummary summary) =>
        summary.TotalTravelTime + (PricesUnservedTrips ? UnservedCost * summary.UnservedDemand : 0);
}
