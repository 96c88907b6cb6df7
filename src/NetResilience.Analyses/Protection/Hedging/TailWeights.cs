using NetResilience.Analyses.Evaluation;

namespace NetResilience.Analyses.Protection.Hedging;

/// <summary>
/// The weight θ that CVaR adds to each scenario, by the method of multipliers. After each round the
/// threshold η is set so that Σ p·θ is CVaR's weight; the multipliers θ − weight therefore sum to zero.
/// </summary>
internal sealed class TailWeights
{
    // ρ stays within this factor of its natural value. A larger one would pin each cost to the threshold.
    private const double RhoRange = 10;

    private readonly RiskMeasure _risk;
    private readonly double[] _probabilities;

    private double[] _weights;
    private double _threshold;
    private double _rho;
    private double _rhoOverNatural = 1;
    private bool _isStiffened;

    /// <param name="slopes">By scenario, the length of its cost's gradient in the protection.</param>
    public TailWeights(RiskMeasure risk, double[] probabilities, double[] costs, double[] slopes)
    {
        _risk = risk;
        _probabilities = probabilities;
        _threshold = new Distribution(costs.Zip(probabilities)).Quantile(risk.Level);
        _weights = Array.ConvertAll(risk.Factors(costs, probabilities), factor => factor - (1 - risk.Weight));
        _rho = NaturalRho(ScaleOf(costs, slopes));
    }

    /// <summary>How far the tail is from that of an optimum, in the manner of g(k).</summary>
    public double Disagreement { get; private set; }

    public double MultiplierSum => Math.Abs(Vectors.Dot(_probabilities, _weights) - _risk.Weight);

    public TailTerm TermOf(int disaster) => new(_risk.Weight, _risk.TailFactor, _threshold, _rho, _weights[disaster]);

    /// <summary>Doubles ρ, and stops adapting it.</summary>
    public void Stiffen()
    {
        _isStiffened = true;
        _rho *= 2;
    }

    /// <param name="distances">Of each scenario's own choice from the plan.</param>
    public void Update(double[] costs, double[] slopes, double[] distances)
    {
        double scale = ScaleOf(costs, slopes);
        double threshold = FindThreshold(costs);
        double[] weights = WeightsAt(threshold, costs);
        double value = _risk.Of(costs, _probabilities);
        double weighted = costs.Select((cost, i) => _probabilities[i] * (1 - _risk.Weight + weights[i]) * cost).Sum();
        double shortfall = Math.Max(value - weighted, 0);

        // The scenarios chose under the weights of the old threshold. If those were wrong, so were their choices,
        // however well they agree.
        double primalResidual = shortfall / scale + MeanDifference(weights, _weights) / (_rho * scale);
        double dualResidual = MeanDifference(WeightsAt(_threshold, costs), weights);

        // A rare scenario counts for little in g(k), but may be the whole tail.
        double straying = distances
            .Select((distance, i) => _probabilities[i] * weights[i] * slopes[i] * distance)
            .Sum();
        Disagreement = primalResidual + dualResidual + (value > 0 ? (shortfall + straying) / value : 0);

        _weights = weights;
        _threshold = threshold;
        if (!_isStiffened)
            BalanceRho(primalResidual, dualResidual, scale);
    }

    private void BalanceRho(double primalResidual, double dualResidual, double scale)
    {
        double factor = Disagreement > 1e-9 ? Consensus.RhoFactor(primalResidual, dualResidual) : 1;
        _rhoOverNatural = Math.Clamp(_rhoOverNatural * factor, 1 / RhoRange, RhoRange);
        _rho = _rhoOverNatural * NaturalRho(scale);
    }

    // A change of cost that counts as much as a protection of 1.
    private double ScaleOf(double[] costs, double[] slopes)
    {
        var distribution = new Distribution(costs.Zip(_probabilities));
        double spread = distribution.TailMean(_risk.Level) - distribution.Quantile(0);
        return Math.Max(Math.Max(spread, MeanOverTail(slopes)), 1e-3 * distribution.Mean + 1e-12);
    }

    // Such a change then takes a weight across its range, which for a likely scenario ends below the tail's factor.
    private double NaturalRho(double scale) =>
        MeanOverTail(Array.ConvertAll(_probabilities, p => Math.Min(_risk.TailFactor, _risk.Weight / p))) / scale;

    private double MeanOverTail(double[] values) =>
        values.Select((value, i) => _probabilities[i] * _weights[i] * value).Sum() / _risk.Weight;

    private double MeanDifference(double[] a, double[] b) =>
        Vectors.Dot(_probabilities, [.. a.Zip(b, (one, other) => Math.Abs(one - other))]);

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
}
