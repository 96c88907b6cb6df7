using System.Collections.Immutable;
using NetResilience.Analyses.Assign;

namespace NetResilience.Analyses.Interdiction;

/// <summary>The worst closure found of at most so many links, beside those that close the top of a ranking.</summary>
/// <param name="ByImportance">
/// Null if no closure lengthens a trip at free flow, so that there is no such ranking.
/// </param>
public sealed record RankingComparison(
    int Closures,
    ClosureOutcome Found,
    ClosureOutcome ByNri,
    ClosureOutcome? ByImportance
);

public sealed record InterdictionResult
{
    public required ResultStatus Status { get; init; }

    /// <summary>
    /// The worst closures found, worst first; if the status is optimal, the worst there are. Never empty: closing
    /// nothing is one of the choices.
    /// </summary>
    public required ImmutableArray<ClosureOutcome> Best { get; init; }

    /// <summary>The closures met that cut most trips off.</summary>
    public required ImmutableArray<CutSet> CutSets { get; init; }

    /// <summary>True if no closure that <see cref="CutSets"/> leaves out cuts off more trips than its last.</summary>
    public required bool CutSetsAreComplete { get; init; }

    public required AssignResult Undamaged { get; init; }

    /// <summary>The equilibrium under the first of <see cref="Best"/>.</summary>
    public required AssignResult Damaged { get; init; }

    /// <summary>What the first of <see cref="Best"/> takes from the budget.</summary>
    public required double Cost { get; init; }

    /// <summary>Equilibria that the search solved to the full gap.</summary>
    public required long SetsSolved { get; init; }

    /// <summary>Of the exact method: the share of all sets that it solved or dismissed.</summary>
    public double? ShareSettled { get; init; }

    /// <summary>For one closure, two, and so on; empty if not asked for, or if time ran out.</summary>
    public ImmutableArray<RankingComparison> Comparison { get; init; } = [];

    /// <summary>A value that some closure attains; null if the equilibria are too rough to say.</summary>
    public double? LowerBound { get; init; }

    /// <summary>A value that no closure exceeds; null unless proven.</summary>
    public double? UpperBound { get; init; }

    /// <summary>Why the result is less than the method could give.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];
}
