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
}

/// <param name="Closures">The most links that may be closed, R.</param>
public sealed record InterdictionOptions(int Closures)
{
    public InterdictionMethod Method { get; init; }

    /// <summary>The links that may be closed; null for all that are open.</summary>
    public IReadOnlyList<int>? Candidates { get; init; }

    /// <summary>Of a heuristic; null for the paper's number.</summary>
    public int? Starts { get; init; }

    public long Seed { get; init; } = 1;

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    /// <summary>With it, trips may stay home at this cost. Without it, closures that cut trips off are only listed.</summary>
    public double? UnservedCost { get; init; }

    /// <summary>How many closures and cut sets are listed.</summary>
    public int Keep { get; init; } = 10;
}
