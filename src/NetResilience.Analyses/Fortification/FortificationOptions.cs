using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;

namespace NetResilience.Analyses.Fortification;

public enum FortificationMethod
{
    /// <summary>The best plan, against the proven worst closure.</summary>
    Exact,

    /// <summary>The best plan against the closures that GRASP finds.</summary>
    Grasp,

    /// <summary>The links with the highest network robustness index.</summary>
    Nri,

    /// <summary>The worst closure of as many links as may be protected.</summary>
    P1,

    /// <summary>One link at a time, drawn from the worst closure that is left.</summary>
    P2,
}

/// <param name="Protect">
/// The most links that may be protected, Q; with <see cref="ClosureRules.BothDirections"/>, the most roads.
/// </param>
public sealed record FortificationOptions(int Closures, int Protect) : ClosureRules(Closures)
{
    public FortificationMethod Method { get; init; }
}

/// <summary>
/// A plan of at most <paramref name="Count"/> links or roads, and the worst closure found that it leaves.
/// </summary>
/// <param name="IsProven">True if no closure is worse for this plan, and no plan of its size is better.</param>
public sealed record FortificationStep(int Count, ImmutableArray<int> Protected, ClosureOutcome Worst, bool IsProven);

public sealed record FortificationResult
{
    public required ResultStatus Status { get; init; }

    /// <summary>
    /// From no protection upwards; the last is the answer. It is short of the count asked for if time or the candidates
    /// ran out.
    /// </summary>
    public required ImmutableArray<FortificationStep> Steps { get; init; }

    /// <summary>The closures met that spare the last plan and cut most trips off.</summary>
    public required ImmutableArray<CutSet> CutSets { get; init; }

    /// <summary>
    /// True if no such closure that <see cref="CutSets"/> leaves out cuts off more trips than its last.
    /// </summary>
    public required bool CutSetsAreComplete { get; init; }

    public required AssignResult Undamaged { get; init; }

    /// <summary>The equilibrium under the worst closure of the last step.</summary>
    public required AssignResult Damaged { get; init; }

    /// <summary>Every plan leaves a closure with at least this value; null unless proven.</summary>
    public double? LowerBound { get; init; }

    /// <summary>The last plan leaves no closure with a greater value; null unless proven.</summary>
    public double? UpperBound { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];
}
