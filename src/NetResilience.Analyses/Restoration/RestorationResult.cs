using System.Collections.Immutable;
using MemoryPack;
using NetResilience.Analyses.Assign;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>The figures of one equilibrium.</summary>
/// <param name="CutOffDemand">The part of the unserved trips that has no route.</param>
/// <param name="MeanTimeRatio">Over the links, of free-flow time / travel time; a closed link has 0.</param>
/// <param name="SurplusLoss">The consumer surplus lost against the undamaged network, in units of time.</param>
public readonly record struct PlanOutcome(
    double UnservedDemand,
    double CutOffDemand,
    double TotalTravelTime,
    double MeanTimeRatio,
    double MinTimeRatio,
    double SurplusLoss,
    double RelativeGap
);

/// <param name="Repairs">In the order of the links; empty to do nothing.</param>
public sealed record RepairPlan(ImmutableArray<RepairOption> Repairs, double Cost, PlanOutcome Outcome)
{
    /// <summary>True if the two make the same repairs.</summary>
    public bool IsSameAs(RepairPlan other) => Repairs.SequenceEqual(other.Repairs);
}

/// <param name="IsSupported">True if it minimises some weighted sum of the criteria over its Pareto front.</param>
public sealed record FrontPoint(RepairPlan Plan, bool IsSupported);

/// <param name="Points">From the fewest unserved trips to the least travel time.</param>
/// <param name="Recommended">The point that loses least consumer surplus.</param>
public sealed record BudgetFront(double Budget, ImmutableArray<FrontPoint> Points, RepairPlan Recommended)
{
    /// <summary>
    /// A plan that was solved and loses still less surplus, but is not among the points; null if there is none.
    /// </summary>
    public RepairPlan? LeastLoss { get; init; }
}

/// <summary>An equilibrium, with the unserved trips that would have started and ended at each node.</summary>
[MemoryPackable]
public sealed partial record ZonedEquilibrium(
    AssignResult Links,
    ImmutableArray<double> UnservedFrom,
    ImmutableArray<double> UnservedTo
);

/// <param name="Crew">From 1.</param>
public sealed record ScheduledRepair(RepairOption Repair, int Crew, double Start, double End);

/// <summary>The state of the network from a time until the next step.</summary>
public sealed record RecoveryStep(double Time, PlanOutcome Outcome);

/// <param name="Repairs">In the order in which they start.</param>
/// <param name="Curve">From time 0 to the end of the last repair.</param>
public sealed record RepairOrder(
    ResultStatus Status,
    int Crews,
    ImmutableArray<ScheduledRepair> Repairs,
    ImmutableArray<RecoveryStep> Curve
)
{
    /// <summary>The integral of the loss of surplus until the last repair ends.</summary>
    public double AccumulatedLoss =>
        Curve.Zip(Curve.Skip(1), (step, next) => step.Outcome.SurplusLoss * (next.Time - step.Time)).Sum();

    /// <summary>
    /// The part of it above the loss that the finished plan leaves. This is what the order minimises.
    /// </summary>
    public double ExcessLoss => AccumulatedLoss - Curve[^1].Outcome.SurplusLoss * Curve[^1].Time;
}

public sealed record RestorationResult
{
    /// <summary>The weaker of what the Pareto fronts and the order may claim.</summary>
    public required ResultStatus Status { get; init; }

    /// <summary>Null if there was no budget, and so no search.</summary>
    public required RestorationMethod? Method { get; init; }

    /// <summary>True if it is proven that no Pareto front lacks a point.</summary>
    public required bool IsWholeFront { get; init; }

    /// <summary>By rising budget.</summary>
    public required ImmutableArray<BudgetFront> Fronts { get; init; }

    /// <summary>
    /// The plans that were solved and that the largest budget affords. A long search drops dominated ones.
    /// </summary>
    public required ImmutableArray<RepairPlan> Plans { get; init; }

    public required long PlansSolved { get; init; }

    /// <summary>The plan that was given, or else the recommended or the least loss at the largest budget.</summary>
    public required RepairPlan Chosen { get; init; }

    public required RepairPlan DoNothing { get; init; }

    public required ZonedEquilibrium Undamaged { get; init; }

    /// <summary>Of doing nothing, of the chosen plan, and of as many Pareto points as a report has room for.</summary>
    public required ImmutableArray<(RepairPlan Plan, ZonedEquilibrium Equilibrium)> Equilibria { get; init; }

    /// <summary>Null without crews, or if time ran out before any order was worked out.</summary>
    public RepairOrder? Order { get; init; }

    /// <summary>
    /// Of the least total travel time at the largest budget, where branch and bound ran and no trip is cut off.
    /// </summary>
    public (double Lower, double Upper)? Bounds { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];
}
