using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion;

public enum ExpansionMethod
{
    /// <summary>Algorithm 1 of Rahdar, Wang, Dong and Hu (2022), against a heuristic adversary.</summary>
    Benders,

    /// <summary>Their Algorithm 2: widens the links that the worst disruption congests most.</summary>
    Greedy,

    /// <summary>Proves the plan and its worst disruption. For small networks.</summary>
    Exact,
}

public enum FlowModel
{
    /// <summary>The system optimum on block-linear travel times.</summary>
    Blocks,

    /// <summary>User equilibrium on the links' own delay functions.</summary>
    Ue,
}

/// <summary>One link's own terms, in lanes. What is null follows the options.</summary>
/// <param name="Cost">Of one added lane, over the link's whole length.</param>
public sealed record LaneRule(
    double? Cost = null,
    int? MinAdded = null,
    int? MaxAdded = null,
    double? MinLost = null,
    double? MaxLost = null
);

/// <param name="Budget">B. Zero adds no lane, and only assesses the worst case.</param>
/// <param name="Limits">
/// Q: the most lanes that a disruption takes, in multiples of 0.1. Each gets a plan of its own.
/// </param>
public sealed record ExpansionOptions(double Budget, IReadOnlyList<double> Limits)
{
    public ExpansionMethod Method { get; init; }

    public FlowModel Flow { get; init; }

    /// <summary>The cost of one lane over one unit of length.</summary>
    public double LaneCost { get; init; } = 1.5;

    /// <summary>The capacity of a lane, on links that do not say how many they have.</summary>
    public double LaneCapacity { get; init; } = 2000;

    /// <summary>The most lanes that a link may gain.</summary>
    public int MaxAdded { get; init; } = 1;

    /// <summary>The lanes that a disruption leaves every link.</summary>
    public double LanesKept { get; init; } = 0.4;

    /// <summary>By link index.</summary>
    public IReadOnlyDictionary<int, LaneRule> Rules { get; init; } = new Dictionary<int, LaneRule>();

    /// <summary>
    /// Lanes added, by link index: the one plan to assess, whatever the budget and the limits on added lanes.
    /// </summary>
    public IReadOnlyDictionary<int, int>? Plan { get; init; }

    /// <summary>Each is solved with and without the plan of the last limit.</summary>
    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    /// <summary>The adversary's random starts on a plan that is reported. All its effort grows in step.</summary>
    public int Starts { get; init; } = 16;

    /// <summary>The most master problems in the search of <see cref="ExpansionMethod.Benders"/>.</summary>
    public int Iterations { get; init; } = 20;

    public long Seed { get; init; } = 1;

    /// <summary>For <see cref="FlowModel.Ue"/>.</summary>
    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public double? UnservedCost { get; init; }
}
