using NetResilience.Assignment;

namespace NetResilience.Analyses.Robustness;

public sealed record RobustnessOptions
{
    /// <summary>The shares of capacity that every link keeps, γ: above 0 and at most 1.</summary>
    public IReadOnlyList<double> Retentions { get; init; } = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1];

    /// <summary>Each replaces the power of every link in turn, β; null for the network's own.</summary>
    public IReadOnlyList<double>? Powers { get; init; }

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public double? UnservedCost { get; init; }
}
