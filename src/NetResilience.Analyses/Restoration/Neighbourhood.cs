namespace NetResilience.Analyses.Restoration;

/// <summary>
/// The plans that differ from one at a single site (Zhao and Zhang 2020, equation 26). Their effects, added up,
/// estimate any other plan (equation 25).
/// </summary>
internal sealed class Neighbourhood
{
    // By site and level; null for a level that alone costs more than the budget.
    private readonly Plan?[][] _flips;

    public Neighbourhood(RepairSpace space, Plan centre, double budget)
    {
        double money = BudgetLimit.Of(budget);
        Plan?[] FlipsAt(double[] costs, int site) =>
            [.. costs.Select((cost, level) => cost <= money ? centre.With(site, level) : null)];
        Centre = centre;
        _flips = [.. space.Costs.Select(FlipsAt)];
    }

    public Plan Centre { get; }

    /// <summary>The centre first.</summary>
    public IEnumerable<Plan> Plans => _flips.SelectMany(plans => plans).OfType<Plan>().Prepend(Centre);

    /// <summary>The affordable plans with the least estimates of their change in score from the centre.</summary>
    /// <param name="evaluator">Holds <see cref="Plans"/>.</param>
    public IEnumerable<(Plan Plan, double Estimate)> Best(
        PlanEvaluator evaluator,
        Func<SolvedPlan, double> score,
        double budget,
        int count
    )
    {
        double present = score(evaluator[Centre]);
        double Change(Plan? plan) => plan is null ? double.PositiveInfinity : score(evaluator[plan]) - present;
        double[][] estimates = Array.ConvertAll(_flips, plans => Array.ConvertAll(plans, Change));
        return Knapsack.Best(evaluator.Space.Costs, estimates, budget, count);
    }
}
