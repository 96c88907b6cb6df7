using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;

namespace NetResilience.Analyses.Protection;

/// <summary>One round of progressive hedging.</summary>
/// <param name="Disagreement">g(k): the mean distance of the scenarios' own plans from the common one.</param>
/// <param name="Movement">How far the common plan moved.</param>
/// <param name="Estimate">The objective with each scenario on its own plan. It is no bound.</param>
/// <param name="MultiplierSum">
/// The largest |Σ p·w| over the links, as a share of the size of its terms: zero but for rounding.
/// </param>
public sealed record HedgingRound(double Disagreement, double Movement, double Estimate, double MultiplierSum);

/// <summary>
/// A plan on some scenarios. Their outcomes' objectives are in the unit of the costs, and leave out the cost of the
/// plan.
/// </summary>
/// <param name="Objective">The cost of the plan, plus the mix of expectation and CVaR.</param>
public sealed record PlanTrial(
    ImmutableArray<EvaluatedScenario> Scenarios,
    double Objective,
    double UnprotectedObjective
)
{
    public Distribution DistributionOf(Func<EvaluatedScenario, double> value) =>
        new(Scenarios.Select(scenario => (value(scenario), scenario.Weight)));
}

/// <param name="Link">Index into the network's links.</param>
/// <param name="Protection">The share of its damage that it is spared.</param>
/// <param name="FullCost">The cost of a protection of 1.</param>
/// <param name="Rho">Its ρ in the last round; null without hedging.</param>
public sealed record ProtectedLink(int Link, double Protection, double FullCost, double DamageProbability, double? Rho);

public sealed record ProtectionResult
{
    public required ResultStatus Status { get; init; }

    /// <summary>Every link that may be damaged, in the network's order.</summary>
    public required ImmutableArray<ProtectedLink> Plan { get; init; }

    public double Cost => Plan.Sum(link => link.Protection * link.FullCost);

    /// <summary>The plan on every scenario that it was chosen for, unless <see cref="IsSampled"/>.</summary>
    public required PlanTrial Trial { get; init; }

    /// <summary>
    /// True if time ran out, and <see cref="Trial"/> is an estimate from a random sample of the scenarios.
    /// </summary>
    public bool IsSampled { get; init; }

    /// <summary>What the objective would be with no damage and no plan.</summary>
    public double UndamagedObjective { get; init; }

    /// <summary>Null if there are no fresh scenarios, or no time was left for one.</summary>
    public PlanTrial? FreshTrial { get; init; }

    /// <summary>No plan within the budget has a lower objective. Null if time ran out first.</summary>
    public double? LowerBound { get; init; }

    /// <summary>The objective of the plan that is made for the mean damage alone. Null if time ran out first.</summary>
    public double? MeanValueObjective { get; init; }

    public ImmutableArray<HedgingRound> Rounds { get; init; } = [];

    /// <summary>The penalty for each unserved trip that was used; null in the capped model.</summary>
    public double? UnservedCost { get; init; }

    /// <summary>The scenario that costs most without protection.</summary>
    public required EvaluatedScenario Worst { get; init; }

    public required AssignResult Undamaged { get; init; }

    public required AssignResult WorstUnprotected { get; init; }

    public required AssignResult WorstProtected { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];
}
