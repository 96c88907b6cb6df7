namespace NetResilience.Assignment.Pricing;

/// <summary>How far the flows are from equilibrium.</summary>
/// <param name="Paid">The cost of all trips on their present routes.</param>
/// <param name="Excess">How much of that they would save on the cheapest ones.</param>
internal readonly record struct GapMeasure(double Paid, double Excess)
{
    public double Relative => Paid > 0 ? Math.Max(Excess, 0) / Paid : 0;
}
