using System.Collections.Immutable;
using MathNet.Numerics.Statistics;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection;

namespace NetResilience.Analyses.Calibration;

/// <param name="Calibration">
/// Its bounds are also the range that the original parameters are drawn from, and their middle is the uniform cost.
/// </param>
/// <param name="Protection">Of these, the method and the fresh scenarios play no part.</param>
public sealed record PipelineOptions(CalibrationOptions Calibration, ProtectionOptions Protection)
{
    public int Trials { get; init; } = 10;

    /// <summary>The range that each trial draws the free-flow times from; null to keep the network's.</summary>
    public (double Least, double Greatest)? FreeFlowTimes { get; init; }

    /// <summary>The trips of each observation; null for <see cref="Observations.UsualVolume"/>.</summary>
    public double? Volume { get; init; }

    public double Noise { get; init; }

    public long Seed { get; init; } = 1;
}

/// <summary>The plans that one draw of costs leads to, each by link of <see cref="PipelineResult.Links"/>.</summary>
/// <param name="Learnt">Under the calibrated costs: the paper's IO.</param>
/// <param name="ParameterError">The distance of the calibrated parameters from the original ones.</param>
public sealed record PipelineTrial(
    ImmutableArray<double> Original,
    ImmutableArray<double> Learnt,
    ImmutableArray<double> Uniform,
    double FlowError,
    double ParameterError,
    bool IsConverged
)
{
    /// <summary>O-IO.</summary>
    public double OriginalToLearnt => Vectors.Distance(Original.AsSpan(), Learnt.AsSpan());

    /// <summary>U-IO.</summary>
    public double UniformToLearnt => Vectors.Distance(Uniform.AsSpan(), Learnt.AsSpan());

    /// <summary>U-O.</summary>
    public double UniformToOriginal => Vectors.Distance(Uniform.AsSpan(), Original.AsSpan());

    /// <summary>How many equilibria stopped short of the gap.</summary>
    internal int Stalled { get; init; }
}

/// <param name="Interval">Student's 99% interval for the mean; null for a single trial.</param>
public sealed record TrialSummary(
    double Mean,
    double Median,
    double Least,
    double Greatest,
    (double Low, double High)? Interval
);

/// <param name="Links">Those that may be damaged.</param>
public sealed record PipelineResult(
    ResultStatus Status,
    ImmutableArray<int> Links,
    ImmutableArray<PipelineTrial> Trials,
    ImmutableArray<string> Warnings
)
{
    public TrialSummary Summarise(Func<PipelineTrial, double> measure)
    {
        double[] values = [.. Trials.Select(measure)];
        double mean = values.Average();
        (double Low, double High)? interval = null;
        if (values.Length >= 2)
        {
            double quantile = Distribution.StudentQuantile(values.Length, 0.995);
            double halfWidth = quantile * values.StandardDeviation() / Math.Sqrt(values.Length);
            interval = (mean - halfWidth, mean + halfWidth);
        }

        return new TrialSummary(mean, values.Median(), values.Min(), values.Max(), interval);
    }
}
