using MemoryPack;

namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>
/// The feasible plans (equation 12 of Rahdar, Wang, Dong and Hu 2022). A plan is the lanes added to each link.
/// </summary>
/// <param name="Costs">Of one lane, by link.</param>
[MemoryPackable]
internal sealed partial record PlanSpace(double[] Costs, int[] MinAdded, int[] MaxAdded, double Budget)
{
    public double CostOf(int[] plan) => plan.Select((lanes, link) => lanes * Costs[link]).Sum();

    /// <summary>The money that a plan leaves; below zero if it cannot be paid for.</summary>
    public double BudgetLeft(int[] plan) => BudgetLimit.Of(Budget) - CostOf(plan);

    /// <summary>The links on which plans can differ.</summary>
    public int[] FreeLinks()
    {
        double left = BudgetLeft(MinAdded);
        bool CanGainLane(int link) => MaxAdded[link] > MinAdded[link] && Costs[link] <= left;
        return [.. Enumerable.Range(0, Costs.Length).Where(CanGainLane)];
    }

    /// <summary>The least plan, with a lane more on each link in turn that has room and can be paid for.</summary>
    public int[] Widen(IEnumerable<int> order)
    {
        int[] plan = [.. MinAdded];
        double left = BudgetLeft(plan);
        foreach (int link in order)
        {
            if (plan[link] >= MaxAdded[link] || Costs[link] > left)
                continue;
            plan[link]++;
            left -= Costs[link];
        }

        return plan;
    }
}
