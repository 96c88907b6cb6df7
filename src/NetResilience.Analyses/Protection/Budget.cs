namespace NetResilience.Analyses.Protection;

/// <summary>The plans that can be paid for: 0 ≤ u ≤ 1 and costs · u ≤ limit.</summary>
internal sealed record Budget(double[] Costs, double Limit)
{
    public double CostOf(double[] plan) => Vectors.Dot(Costs, plan);

    public bool Covers(double cost) => cost <= Money.Allowance(Limit);

    public bool Allows(double[] plan) => Covers(CostOf(plan));

    /// <summary>The plan with the least Σ weight × (u − target)².</summary>
    public double[] Nearest(double[] targets, double[] weights)
    {
        double[] At(double price) =>
            [.. targets.Select((target, i) => Math.Clamp(target - price * Costs[i] / weights[i], 0, 1))];
        if (CostOf(At(0)) <= Limit)
            return At(0);
        (double low, double high) = (
            0,
            2 * targets.Select((target, i) => Costs[i] > 0 ? target * weights[i] / Costs[i] : 0).Max()
        );
        for (double middle = high / 2; low < middle && middle < high; middle = (low + high) / 2)
            (low, high) = CostOf(At(middle)) > Limit ? (middle, high) : (low, middle);
        return At(high);
    }

    /// <summary>The least that slopes · u can be.</summary>
    public double Least(double[] slopes)
    {
        (double sum, double left) = (0, Limit);
        foreach (
            int i in Enumerable.Range(0, slopes.Length).Where(i => slopes[i] < 0).OrderBy(i => slopes[i] / Costs[i])
        )
        {
            double share = Costs[i] <= left ? 1 : left / Costs[i];
            (sum, left) = (sum + share * slopes[i], Math.Max(left - share * Costs[i], 0));
        }

        return sum;
    }
}
