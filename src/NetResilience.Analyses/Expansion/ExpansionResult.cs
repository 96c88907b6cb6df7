using System.Collections.Immutable;
using MemoryPack;

namespace NetResilience.Analyses.Expansion;

/// <summary>The traffic at some capacities. The lists are by link.</summary>
/// <param name="Objective">
/// Travel time plus the penalty for each unserved trip; with blocks, weighted tolls and distance too. All bounds are
/// on this.
/// </param>
/// <param name="TravelTimes">The mean over the link's vehicles; infinite for an empty link without capacity.</param>
/// <param name="Converged">False if an equilibrium stopped short of its gap.</param>
[MemoryPackable]
public sealed partial record TrafficState(
    double Objective,
    double TotalTravelTime,
    double UnservedDemand,
    ImmutableArray<double> Flows,
    ImmutableArray<double> Capacities,
    ImmutableArray<double> TravelTimes,
    bool Converged
);

/// <summary>A plan under the worst disruption found for it. The lists are lanes by link.</summary>
/// <param name="UpperBound">No disruption within the limit gives this plan a larger objective.</param>
public sealed record PlanOutcome(
    ImmutableArray<int> Added,
    double Cost,
    ImmutableArray<double> Lost,
    TrafficState Traffic,
    double? UpperBound
);

/// <summary>The objective that simpler adversaries reach without expansion.</summary>
/// <param name="Paper">The adversary of Rahdar, Wang, Dong and Hu (2022); null if time ran out first.</param>
public sealed record AdversaryBaselines(double? Paper, double VolumeOverCapacity, double CongestionIndex);

/// <summary>The state of the search after one master problem.</summary>
/// <param name="WorstFound">For the best plan at that time. It may rise again, when the adversary finds more.</param>
/// <param name="UpperBound">Of that plan.</param>
public readonly record struct IterationBounds(double LowerBound, double WorstFound, double? UpperBound);

/// <summary>The answer for one disruption limit.</summary>
public sealed record LimitOutcome
{
    public required double Limit { get; init; }

    public required ResultStatus Status { get; init; }

    /// <summary>The plan that the chosen method found.</summary>
    public required PlanOutcome Plan { get; init; }

    public required PlanOutcome Greedy { get; init; }

    public required PlanOutcome Unexpanded { get; init; }

    /// <summary>No plan within the budget has a smaller worst case.</summary>
    public required double LowerBound { get; init; }

    public required AdversaryBaselines Baselines { get; init; }

    public required ImmutableArray<IterationBounds> Iterations { get; init; }

    public required int PlansTried { get; init; }

    /// <summary>How often the adversary solved the traffic.</summary>
    public required long Solves { get; init; }

    internal bool Converged { get; init; }

    internal bool IsCutShort { get; init; }
}

/// <summary>The same damage without the plan and with it.</summary>
public sealed record PlanComparison(string Name, TrafficState Unexpanded, TrafficState Expanded);

/// <param name="Limits">In the order given.</param>
/// <param name="Undamaged">With the plan of the last limit, as are the <paramref name="Scenarios"/>.</param>
public sealed record ExpansionResult(
    ResultStatus Status,
    ImmutableArray<LimitOutcome> Limits,
    PlanComparison Undamaged,
    ImmutableArray<PlanComparison> Scenarios,
    ImmutableArray<string> Warnings
);
