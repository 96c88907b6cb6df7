namespace NetResilience.Analyses.Interdiction.Top;

/// <summary>
/// How the error of a network robustness index grows with the gap: as its root, like the proven bounds, with the factor
/// of the greatest errors on the public networks. It is an estimate.
/// </summary>
internal static class RankAccuracy
{
    /// <summary>A score with a greater error than this share of it is warned of.</summary>
    public const double WantedShare = 0.01;

    private const double ErrorPerRootOfGap = 0.07;

    /// <param name="total">The value of the undamaged network.</param>
    public static double GreatestError(double gap, double total) => ErrorPerRootOfGap * Math.Sqrt(gap) * total;

    /// <summary>The inverse of <see cref="GreatestError"/>.</summary>
    public static double GapFor(double error, double total)
    {
        double root = total > 0 ? error / (ErrorPerRootOfGap * total) : 0;
        return root * root;
    }
}
