namespace NetResilience.Analyses;

internal static class BudgetLimit
{
    /// <summary>The most that may be spent: a little over the budget, so that 0.1 + 0.2 fits 0.3.</summary>
    public static double Of(double budget) => budget * (1 + 1e-12);
}
