using System.Collections.Immutable;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <param name="Lowest">With <paramref name="Highest"/>, the bounds Θ of every parameter.</param>
public sealed record CalibrationOptions(CostForm Form, double Lowest, double Highest)
{
    /// <summary>
    /// By link, the values that the estimate stays nearest to where the counts leave a choice. Null for the network's
    /// own.
    /// </summary>
    public IReadOnlyList<double>? Prior { get; init; }

    /// <summary>How far a node's flows may be out of balance, as a share of the observation's largest flow.</summary>
    public double Imbalance { get; init; } = 1e-3;

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    /// <summary>
    /// How many vehicles a count may be off by. The ranges allow for this, and at least for rounding.
    /// </summary>
    public double CountError { get; init; }

    /// <summary>The share of itself that a count may be off by, where that is more.</summary>
    public double CountErrorShare { get; init; }

    internal bool FindsRanges { get; init; } = true;

    /// <summary>True if the counts were worked out, and so are not rounded even where they are whole.</summary>
    internal bool HasExactCounts { get; init; }

    internal CountError ErrorOf(IEnumerable<Observation> counted)
    {
        double rounding = HasExactCounts ? 0 : Calibration.CountError.RoundingOf(counted);
        return new CountError(Math.Max(CountError, rounding), CountErrorShare);
    }
}

/// <summary>A link's parameter, and the least and greatest values that fit every observation as well.</summary>
public sealed record Estimate(double Value, double Low, double High, double Prior)
{
    /// <summary>
    /// False if the range was not worked out. An end that was not is then only the parameter's bound.
    /// </summary>
    public bool HasRange { get; init; } = true;
}

/// <param name="Excess">ε: the cost paid less the cost on the cheapest routes, and at least zero.</param>
/// <param name="Flows">Of the calibrated network's equilibrium for the observation's trips.</param>
/// <param name="FlowError">Their distance from the counts.</param>
public sealed record FittedObservation(
    Observation Observation,
    double Excess,
    double CostPaid,
    ImmutableArray<double> Flows,
    double FlowError
);

public sealed record CalibrationResult
{
    public required ResultStatus Status { get; init; }

    /// <summary>By link.</summary>
    public required ImmutableArray<Estimate> Estimates { get; init; }

    public required Network Calibrated { get; init; }

    public required ImmutableArray<FittedObservation> Observations { get; init; }

    /// <summary>Σ ε².</summary>
    public double Objective => Observations.Sum(observation => observation.Excess * observation.Excess);

    /// <summary>A lower bound on Σ ε² over all allowed parameters, to the tolerance of the linear programs.</summary>
    public required double LowerBound { get; init; }

    /// <summary>The Frobenius norm of counts less equilibrium flows, over all links and observations.</summary>
    public double FlowError =>
        Math.Sqrt(Observations.Sum(observation => observation.FlowError * observation.FlowError));

    /// <summary>The same under the prior values.</summary>
    public required double PriorFlowError { get; init; }

    /// <summary>The vehicles that the ranges allow each count to be off by.</summary>
    public double CountError { get; init; }

    /// <summary>
    /// True if the best fit is no equilibrium within the counts' error, so that the ranges may miss the truth.
    /// </summary>
    public bool HasMisfit { get; init; }

    /// <summary>How many equilibria stopped short of the gap.</summary>
    internal int Stalled { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];
}
