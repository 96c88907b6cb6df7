using System.Collections.Immutable;
using MemoryPack;
using NetResilience.Analyses.Assign;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Evaluation;

public sealed record EvaluationOptions(IReadOnlyList<Scenario> Scenarios)
{
    /// <summary>By link, the share of its damage that it is spared; null for no plan.</summary>
    public IReadOnlyDictionary<int, double>? Plan { get; init; }

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    /// <summary>The penalty for each unserved trip; null for ten times the longest undamaged trip.</summary>
    public double? UnservedCost { get; init; }
}

/// <param name="Objective">Travel time plus the penalty for each unserved trip.</param>
[MemoryPackable]
public sealed partial record ScenarioOutcome(
    double TotalTravelTime,
    double UnservedDemand,
    double Objective,
    double RelativeGap
);

/// <param name="Outcome">With the plan, if there is one.</param>
/// <param name="Unprotected">Without it.</param>
public sealed record EvaluatedScenario(Scenario Scenario, ScenarioOutcome Outcome, ScenarioOutcome Unprotected)
{
    /// <summary>
    /// What it counts for in an expectation: its probability, or more if it also stands for scenarios that a time limit
    /// left unsolved.
    /// </summary>
    public double Weight { get; init; } = Scenario.Probability;
}

public sealed record EvaluationResult
{
    public required ResultStatus Status { get; init; }

    /// <summary>In the order given. If time ran out, only a random sample.</summary>
    public required ImmutableArray<EvaluatedScenario> Scenarios { get; init; }

    /// <summary>The penalty for each unserved trip that was used.</summary>
    public required double UnservedCost { get; init; }

    public required AssignResult Undamaged { get; init; }

    /// <summary>The scenario with the highest objective, of those that may happen.</summary>
    public required EvaluatedScenario Worst { get; init; }

    public required AssignResult WorstEquilibrium { get; init; }

    /// <summary>That scenario without the plan; null if there is none.</summary>
    public AssignResult? WorstUnprotected { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];

    public Distribution DistributionOf(Func<EvaluatedScenario, double> value) =>
        new(Scenarios.Select(scenario => (value(scenario), scenario.Weight)));
}
