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

internal static class ResultStatuses
{
    /// <param name="isComplete">The search ran to its end, and its equilibria reached their gap.</param>
    public static ResultStatus Of(bool isComplete, bool isProven)
    {
        if (!isComplete)
            return ResultStatus.Limit;
        return isProven ? ResultStatus.Optimal : ResultStatus.Heuristic;
    }
}
