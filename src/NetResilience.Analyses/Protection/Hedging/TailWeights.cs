using NetResilience.Analyses.Evaluation;

namespace NetResilience.Analyses.Protection.Hedging;

/// <summary>
/// The weight θ that CVaR adds to each scenario, by the method of multipliers. After each round the
/// threshold η is set so that Σ p·θ is CVaR's weight; the multipliers θ − weight therefore sum to zero.
/// </summary>
internal sealed class TailWeights
{
    // ρ stays within this many times its first value. A larger one would freeze the threshold.
    private const double StiffestRho = 30;

    private readonly RiskMeasure _risk;
    private readonly double[] _probabilities;

    // A change of cost that counts as much as a protection of 1.
    private readonly double _scale;
    private double[] _weights;
    private double _threshold;
    private double _rho;

    public TailWeights(RiskMeasure risk, double[] probabilities, double[] costs)
    {
        var distribution = new Distribution(costs.Zip(probabilities));
        _risk = risk;
        _probabilities = probabilities;
        _threshold = distribution.Quantile(risk.Level);
        _scale = Math.Max(
            distribution.TailMean(risk.Level) - distribution.Quantile(0),
            1e-3 * distribution.Mean + 1e-12
        );
        _rho = risk.TailFactor / _scale;
        _weights = Array.ConvertAll(risk.Factors(costs, probabilities), factor => factor - (1 - risk.Weight));
    }

    /// <summary>How far the weights are from those of the true tail of the last costs, in the manner of g(k).</summary>
    public double Disagreement { get; private set; }

    public double MultiplierSum => Math.Abs(Vectors.Dot(_probabilities, _weights) - _risk.Weight);

    public TailTerm TermOf(int disaster) => new(_risk.Weight, _risk.TailFactor, _threshold, _rho, _weights[disaster]);

    public void Update(double[] costs)
    {
        double threshold = FindThreshold(costs);
        double[] weights = WeightsAt(threshold, costs);
        Disagreement = DisagreementOf(weights, costs);
        if (Disagreement > 1e-9)
            BalanceRho(weights, threshold);
        _weights = weights;
        _threshold = threshold;
    }

    private double[] WeightsAt(double threshold, double[] costs) =>
        [.. costs.Select((cost, i) => Math.Clamp(_weights[i] + _rho * (cost - threshold), 0, _risk.TailFactor))];

    // Bisects for the threshold at which Σ p·θ is CVaR's weight.
    private double FindThreshold(double[] costs)
    {
        double low = costs.Min() - _risk.TailFactor / _rho;
        double high = costs.Max() + _risk.TailFactor / _rho;
        for (double middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2)
        {
            if (Vectors.Dot(_probabilities, WeightsAt(middle, costs)) > _risk.Weight)
                low = middle;
            else
                high = middle;
        }

        return high;
    }

    // How far the weighted cost falls short of the risk measure, plus how far the weights moved.
    private double DisagreementOf(double[] weights, double[] costs)
    {
        double weighted = costs.Select((cost, i) => _probabilities[i] * (1 - _risk.Weight + weights[i]) * cost).Sum();
        double shortfall = Math.Max(_risk.Of(costs, _probabilities) - weighted, 0);
        double[] changes = [.. weights.Zip(_weights, (now, before) => Math.Abs(now - before))];
        return shortfall / _scale + Vectors.Dot(_probabilities, changes) / (_rho * _scale);
    }

    private void BalanceRho(double[] weights, double threshold)
    {
        double change = Vectors.Difference(weights, _weights).Max(Math.Abs) / _rho;
        double movement = Math.Abs(threshold - _threshold);
        double balanced = _rho * Consensus.RhoFactor(change, movement);
        _rho = Math.Clamp(balanced, _risk.TailFactor / _scale, StiffestRho * _risk.TailFactor / _scale);
    }
}
