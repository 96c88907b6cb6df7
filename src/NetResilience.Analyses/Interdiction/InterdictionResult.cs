using System.Collections.Immutable;
using NetResilience.Analyses.Assign;

namespace NetResilience.Analyses.Interdiction;

public sealed record InterdictionResult
{
    public required ResultStatus Status { get; init; }

    /// <summary>The worst closures found, worst first. Never empty: closing nothing is one of the choices.</summary>
    public required ImmutableArray<ClosureOutcome> Best { get; init; }

    /// <summary>The closures met that cut most trips off. Enumeration meets them all.</summary>
    public required ImmutableArray<CutSet> CutSets { get; init; }

    public required AssignResult Undamaged { get; init; }

    /// <summary>The equilibrium under the first of <see cref="Best"/>.</summary>
    public required AssignResult Damaged { get; init; }

    /// <summary>Distinct closures whose equilibrium was solved.</summary>
    public required long SetsSolved { get; init; }

    /// <summary>A value that some closure attains; null if the equilibria are too rough to say.</summary>
    public double? LowerBound { get; init; }

    /// <summary>A value that no closure exceeds; null unless proven.</summary>
    public double? UpperBound { get; init; }

    /// <summary>Why the status is less than the method could give.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];
}
