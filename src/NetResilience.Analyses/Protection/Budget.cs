namespace NetResilience.Analyses.Protection;

/// <summary>The plans that can be paid for: 0 ≤ u ≤ 1 and costs · u ≤ limit.</summary>
internal sealed record Budget(double[] Costs, double Limit)
{
    public double CostOf(double[] plan) => Vectors.Dot(Costs, plan);

    public bool Covers(double cost) => cost <= BudgetLimit.Of(Limit);

    public bool Allows(double[] plan) => Covers(CostOf(plan));

    /// <summary>Protects links up to a share in this order, for as long as the money lasts.</summary>
    public double[] Fill(IEnumerable<int> slots, double share)
    {
        double[] plan = new double[Costs.Length];
        double left = Limit;
        foreach (int slot in slots)
        {
            plan[slot] = share * Costs[slot] <= left ? share : left / Costs[slot];
            left = Math.Max(left - share * Costs[slot], 0);
        }

        return plan;
    }

    /// <summary>The plan with the least Σ weight × (u − target)².</summary>
    public double[] Nearest(double[] targets, double[] weights)
    {
        double[] At(double price) =>
            [.. targets.Select((target, i) => Math.Clamp(target - price * Costs[i] / weights[i], 0, 1))];
        if (CostOf(At(0)) <= Limit)
            return At(0);

        // Bisects for the budget's shadow price.
        double low = 0;
        double high = 2 * targets.Select((target, i) => Costs[i] > 0 ? target * weights[i] / Costs[i] : 0).Max();
        for (double middle = high / 2; low < middle && middle < high; middle = (low + high) / 2)
        {
            if (CostOf(At(middle)) > Limit)
                low = middle;
            else
                high = middle;
        }

        return At(high);
    }

    /// <summary>The least that slopes · u can be: a fractional knapsack.</summary>
    public double Least(double[] slopes)
    {
        double sum = 0;
        double left = Limit;
        IEnumerable<int> gainful = Enumerable.Range(0, slopes.Length).Where(i => slopes[i] < 0);
        foreach (int i in gainful.OrderBy(i => slopes[i] / Costs[i]))
        {
            double share = Costs[i] <= left ? 1 : left / Costs[i];
            sum += share * slopes[i];
            left = Math.Max(left - share * Costs[i], 0);
        }

        return sum;
    }
}
