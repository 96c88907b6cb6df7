using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction;

public enum InterdictionMethod
{
    /// <summary>Multi-start GRASP with the single-arc swap.</summary>
    Grasp,

    /// <summary>A random first link, then the most harmful one each time.</summary>
    Greedy,

    /// <summary>Every set.</summary>
    Enumerate,

    /// <summary>Branch and bound: the answer of <see cref="Enumerate"/>, from few equilibria.</summary>
    Exact,
}

/// <summary>A link that may be closed.</summary>
/// <param name="Cost">What closing it takes from <see cref="ClosureRules.Budget"/>.</param>
/// <param name="CapacityKept">Null for <see cref="ClosureRules.CapacityKept"/>.</param>
public sealed record Candidate(int Link, double Cost = 1, double? CapacityKept = null);

/// <summary>Which closures may happen, and how they are valued and searched for.</summary>
/// <param name="Closures">
/// The most links that may be closed, R; with <see cref="BothDirections"/>, the most roads.
/// </param>
public abstract record ClosureRules(int Closures)
{
    /// <summary>Each link at most once; null for all that are open.</summary>
    public IReadOnlyList<Candidate>? Candidates { get; init; }

    /// <summary>
    /// A link closes together with its opposite, candidate or not. The road costs the sum of its candidates' costs.
    /// </summary>
    public bool BothDirections { get; init; }

    /// <summary>The share of its capacity that a closed link keeps: at least 0 and below 1.</summary>
    public double CapacityKept { get; init; }

    /// <summary>The most that a closure may cost; null for no limit.</summary>
    public double? Budget { get; init; }

    /// <summary>Of a heuristic; null for its default.</summary>
    public int? Starts { get; init; }

    public long Seed { get; init; } = 1;

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    /// <summary>The penalty for each unserved trip, which any trip may pay instead of travelling.</summary>
    public double? UnservedCost { get; init; }

    /// <summary>
    /// The price of a trip that has no route; all others travel. Without this or <see cref="UnservedCost"/>, closures
    /// that cut trips off are only listed.
    /// </summary>
    public double? CutOffCost { get; init; }

    /// <summary>How many closures and cut sets are listed.</summary>
    public int Keep { get; init; } = 10;
}

public sealed record InterdictionOptions(int Closures) : ClosureRules(Closures)
{
    public InterdictionMethod Method { get; init; }

    /// <summary>
    /// Also closes the top-ranked links, for comparison. It takes an equilibrium for each candidate in use.
    /// </summary>
    public bool CompareWithRankings { get; init; } = true;
}
