namespace NetResilience.Analyses.Calibration;

/// <summary>Some parameters, and how well each observation fits them.</summary>
internal sealed record ParameterFit(double[] Parameters, ObservationFit[] Fits)
{
    /// <summary>An ε below this share of the cost paid is an exact fit.</summary>
    public const double ExactShare = 1e-8;

    /// <summary>ε by observation, at least zero.</summary>
    public double[] Excesses { get; } = Array.ConvertAll(Fits, fit => Math.Max(fit.Excess, 0));

    public double SumOfSquares => Vectors.Dot(Excesses, Excesses);

    public bool IsExact => Array.TrueForAll(Fits, fit => fit.Excess <= ExactShare * fit.Paid);
}

/// <param name="LowerBound">On Σ ε², for any parameters within the bounds.</param>
/// <param name="Routes">The cuts that were generated.</param>
internal sealed record InverseSolution(ParameterFit Best, double LowerBound, RouteCut[] Routes)
{
    /// <summary>The relative gap at which a fit counts as proven best.</summary>
    public const double ProofGap = 1e-5;

    public bool RanOutOfTime { get; init; }

    public bool IsProven => Best.IsExact || Best.SumOfSquares - LowerBound <= ProofGap * Best.SumOfSquares;
}
