using MathNet.Numerics.Distributions;

namespace NetResilience.Analyses.Evaluation;

/// <summary>Values with probabilities, which are scaled to sum to 1. Immutable.</summary>
public sealed class Distribution
{
    // Sums of probabilities are rounded: 19 × 0.05 must count as 0.95.
    private const double Slack = 1e-12;

    private readonly (double Value, double Probability)[] _ascending;
    private readonly double _total;

    /// <exception cref="ArgumentException">No value has a probability above zero.</exception>
    public Distribution(IEnumerable<(double Value, double Probability)> outcomes)
    {
        _ascending = [.. outcomes.Where(outcome => outcome.Probability > 0)];
        if (_ascending.Length == 0)
            throw new ArgumentException("No value has a probability.", nameof(outcomes));
        Array.Sort(_ascending);
        _total = _ascending.Sum(outcome => outcome.Probability);
        Mean = TailMean(0);
    }

    public double Mean { get; }

    /// <summary>The least value that is not exceeded with probability <paramref name="level"/> or more.</summary>
    public double Quantile(double level)
    {
        double cumulative = 0;
        foreach ((double value, double probability) in _ascending)
        {
            cumulative += probability;
            if (cumulative >= (level - Slack) * _total)
                return value;
        }

        return _ascending[^1].Value;
    }

    /// <summary>
    /// Conditional value at risk: the mean of the highest 1 − <paramref name="level"/> of the probability, splitting a
    /// value if need be.
    /// </summary>
    public double TailMean(double level)
    {
        // Rockafellar and Uryasev's formula measures from the quantile, so equal values give exactly that value.
        double quantile = Quantile(level);
        double excess = _ascending.Sum(outcome => outcome.Probability * Math.Max(outcome.Value - quantile, 0));
        return quantile + excess / ((1 - level) * _total);
    }

    /// <summary>
    /// Student's 95% interval for the mean of what the values were drawn from, if they are independent draws.
    /// Null if there is only one, or they are not equally likely and so are no such sample.
    /// </summary>
    public (double Low, double High)? ConfidenceInterval()
    {
        int count = _ascending.Length;
        if (count < 2 || _ascending.Any(outcome => Math.Abs(outcome.Probability * count / _total - 1) > 1e-9))
            return null;
        double variance = _ascending.Sum(outcome => (outcome.Value - Mean) * (outcome.Value - Mean)) / (count - 1);
        double halfWidth = StudentQuantile(count, 0.975) * Math.Sqrt(variance / count);
        return (Mean - halfWidth, Mean + halfWidth);
    }

    // Rounding removes the last digits, which depend on the platform's logarithm.
    internal static double StudentQuantile(int draws, double level) =>
        Math.Round(StudentT.InvCDF(0, 1, draws - 1, level), 5);
}
