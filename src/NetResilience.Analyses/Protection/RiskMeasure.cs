using NetResilience.Analyses.Evaluation;

namespace NetResilience.Analyses.Protection;

/// <summary>(1 − weight) × expectation + weight × CVaR at the level.</summary>
internal sealed record RiskMeasure(double Weight, double Level)
{
    /// <summary>What CVaR adds to the weight of a scenario in the tail.</summary>
    public double TailFactor => Weight / (1 - Level);

    public double Of(double[] costs, double[] probabilities)
    {
        var distribution = new Distribution(costs.Zip(probabilities));
        return (1 - Weight) * distribution.Mean + Weight * distribution.TailMean(Level);
    }

    /// <summary>
    /// The factors f with Σ p·f·cost equal to the measure of these costs. With the same factors, that
    /// sum is at most the measure of any other costs.
    /// </summary>
    public double[] Factors(double[] costs, double[] probabilities)
    {
        double[] factors = new double[costs.Length];
        double left = 1 - Level;
        foreach (int i in Enumerable.Range(0, costs.Length).OrderByDescending(i => costs[i]))
        {
            double inTail = Math.Min(probabilities[i], left);
            factors[i] = 1 - Weight + TailFactor * inTail / probabilities[i];
            left -= inTail;
        }

        return factors;
    }
}
