namespace NetResilience.Analyses;

/// <summary>How much a result may claim.</summary>
public enum ResultStatus
{
    /// <summary>Proven, to the accuracy of its equilibria.</summary>
    Optimal,

    /// <summary>The tolerance was reached.</summary>
    Converged,

    /// <summary>The best found by a search that proves nothing.</summary>
    Heuristic,

    /// <summary>Stopped early.</summary>
    Limit,
}
