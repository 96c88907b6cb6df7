namespace NetResilience.Assignment.Pricing;

/// <summary>How far the flows are from equilibrium.</summary>
/// <param name="Paid">The cost of all trips on their present routes.</param>
/// <param name="Excess">How much of that they would save on the cheapest ones.</param>
/// <param name="MeanPairGap">
/// The mean of the OD pairs' own relative gaps, in which no pair outweighs the others by its cost or its trips.
/// </param>
internal readonly record struct GapMeasure(double Paid, double Excess, double MeanPairGap)
{
    // The mean is usually within a few times the relative gap, so this binds only where some pairs hide the others.
    private const double PairGapAllowance = 100;

    public double Relative => Paid > 0 ? Math.Max(Excess, 0) / Paid : 0;

    /// <summary>The least gap that these flows count as having reached.</summary>
    public double Reached => Math.Max(Relative, MeanPairGap / PairGapAllowance);

    /// <summary>True if the relative gap meets the wanted one only because some OD pairs outweigh the rest.</summary>
    public bool HidesPairs(double wantedGap) => Relative <= wantedGap && Reached > wantedGap;
}
