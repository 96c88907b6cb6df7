namespace NetResilience.Analyses.Protection.Hedging;

/// <summary>
/// One link's protection, and the copies of it that the scenarios which damage the link hold. A copy pays
/// <see cref="Price"/> plus its own multiplier w for each unit, and Σ p·w stays zero.
/// </summary>
/// <param name="probabilities">Of the scenarios that hold a copy.</param>
internal sealed class Consensus(double[] probabilities, double start)
{
    // ρ changes when one residual is this many times the other (Boyd and others 2011, section 3.4.1).
    private const double Imbalance = 3;
    private const double RhoStep = 2;

    private readonly double[] _multipliers = new double[probabilities.Length];

    // Each copy's ρ as a multiple of the link's. Their mean is 1.
    private double[] _stiffnesses = Array.ConvertAll(probabilities, _ => 1.0);

    public double Probability { get; } = probabilities.Sum();

    /// <summary>Each scenario's latest choice.</summary>
    public double[] Copies { get; } = [.. probabilities.Select(_ => start)];

    /// <summary>The common value.</summary>
    public double Value { get; private set; } = start;

    /// <summary>How far the last <see cref="MoveTo"/> moved it.</summary>
    public double Movement { get; private set; }

    public double Rho { get; set; }

    /// <summary>
    /// What all copies pay alike: in the end the link's cost and its share of the budget's shadow price.
    /// </summary>
    public double Price { get; private set; }

    /// <summary>The average of the copies, weighted by probability and ρ.</summary>
    public double Average => MeanByRho(Copies);

    /// <summary>The mean size of what the copies pay.</summary>
    public double PriceLevel => Mean([.. _multipliers.Select(multiplier => Math.Abs(Price + multiplier))]);

    /// <summary>|Σ p·w| as a share of the size of the prices.</summary>
    public double MultiplierSum => Math.Abs(Mean(_multipliers)) / (PriceLevel + Math.Abs(Price) + Rho);

    private double Spread => Math.Sqrt(MeanByRho([.. Copies.Select(copy => (copy - Value) * (copy - Value))]));

    /// <summary>
    /// Raises ρ if the copies disagree more than the common value moves, and lowers it in the opposite case.
    /// </summary>
    public static double RhoFactor(double spread, double movement)
    {
        if (spread > Imbalance * movement)
            return RhoStep;
        return movement > Imbalance * spread ? 1 / RhoStep : 1;
    }

    public double PriceOf(int copy) => Price + _multipliers[copy];

    public double RhoOf(int copy) => Rho * _stiffnesses[copy];

    /// <summary>
    /// Gives a copy that pays more than the others a ρ to match, since its cost is as much more curved.
    /// </summary>
    public void MatchRhosToPrices()
    {
        double level = PriceLevel;
        if (level == 0)
            return;

        double[] sizes = Array.ConvertAll(_multipliers, multiplier => Math.Max(Math.Abs(Price + multiplier), level));
        SetStiffnesses(sizes);
    }

    /// <summary>Raises the ρ of each copy that strays far more than the others.</summary>
    public void StiffenStrays(double negligible)
    {
        double usual = Math.Max(Math.Max(Spread, Movement), negligible);
        bool Strays(int copy) => Math.Abs(Copies[copy] - Value) > Imbalance * usual;

        SetStiffnesses([.. _stiffnesses.Select((stiffness, copy) => Strays(copy) ? RhoStep * stiffness : stiffness)]);
    }

    /// <summary>Starts from the prices at which each copy would stay where it is.</summary>
    public void SetPrices(double[] prices)
    {
        Price = Mean(prices);
        for (int copy = 0; copy < prices.Length; copy++)
            _multipliers[copy] = prices[copy] - Price;
    }

    public void MoveTo(double value)
    {
        Movement = Math.Abs(value - Value);
        Value = value;
    }

    /// <summary>
    /// Charges each copy for its distance from the average, and all for the average's from the common value.
    /// </summary>
    public void UpdateMultipliers()
    {
        double average = Average;
        for (int copy = 0; copy < Copies.Length; copy++)
            _multipliers[copy] += RhoOf(copy) * (Copies[copy] - average);
        Price += Rho * (average - Value);
    }

    /// <summary>Adapts ρ to the last round.</summary>
    /// <param name="negligible">Residuals below this say nothing.</param>
    public void Balance(double negligible)
    {
        double spread = Spread;
        if (Math.Max(spread, Movement) > negligible)
            Rho *= RhoFactor(spread, Movement);
    }

    private void SetStiffnesses(double[] sizes)
    {
        double mean = Mean(sizes);
        _stiffnesses = Array.ConvertAll(sizes, size => size / mean);
    }

    private double MeanByRho(double[] values) => Mean([.. values.Select((value, copy) => _stiffnesses[copy] * value)]);

    private double Mean(double[] values) => Vectors.Dot(probabilities, values) / Probability;
}
