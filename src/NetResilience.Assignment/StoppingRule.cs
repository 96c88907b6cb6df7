namespace NetResilience.Assignment;

/// <summary>When a solve ends.</summary>
public sealed record StoppingRule(double RelativeGap = StoppingRule.DefaultGap)
{
    public const double DefaultGap = 1e-10;

    public int MaxIterations { get; init; } = 10_000;

    /// <summary>Checked between iterations. A solve that it ends is not repeatable.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>
    /// Ends the solve at the first feasible flow whose Beckmann objective, with the penalty for unserved
    /// trips, is below this. For fixed demand only.
    /// </summary>
    public double? Target { get; init; }
}

public enum StopReason
{
    /// <summary>The relative gap was reached, and the mean of the OD pairs' own gaps is within 100 times it.</summary>
    Converged,

    /// <summary>The gap stopped falling, as it does near the limit of floating point.</summary>
    Stalled,

    IterationLimit,

    TimeLimit,

    /// <summary>The objective fell below <see cref="StoppingRule.Target"/>.</summary>
    Target,
}
