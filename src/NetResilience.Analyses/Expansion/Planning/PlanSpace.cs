using MemoryPack;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>What the planner may do (equation 12 of Rahdar, Wang, Dong and Hu 2022). A plan is the lanes added to each link.</summary>
/// <param name="Costs">Of one lane, by link.</param>
[MemoryPackable]
internal sealed partial record PlanSpace(double[] Costs, int[] Least, int[] Most, double Budget)
{
    public double CostOf(int[] plan) => plan.Select((lanes, link) => lanes * Costs[link]).Sum();

    /// <summary>The money that a plan leaves; below zero if it cannot be paid for.</summary>
    public double Left(int[] plan) => BudgetLimit.Of(Budget) - CostOf(plan);

    /// <summary>The links on which plans can differ.</summary>
    public int[] Choices() =>
        Left(Least) is var left
            ? [.. Enumerable.Range(0, Costs.Length).Where(link => Most[link] > Least[link] && Costs[link] <= left)]
            : [];

    /// <summary>Adds a lane to one link of the least plan after another, and passes over those that are full or too dear.</summary>
    public int[] Widen(IEnumerable<int> order)
    {
        int[] plan = [.. Least];
        double left = Left(plan);
        foreach (int link in order)
        {
            if (plan[link] >= Most[link] || Costs[link] > left)
                continue;
            plan[link]++;
            left -= Costs[link];
        }

        return plan;
    }
}
