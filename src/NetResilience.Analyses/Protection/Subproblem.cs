using MemoryPack;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// One scenario's part of a round: minimise Tail(cost(u)) + prices · u + ½ Σ ρ (u − centre)² over
/// 0 ≤ u ≤ 1. Every array has an entry for each damaged link, and no more.
/// </summary>
/// <param name="Known">
/// What the last round learnt of the cost; null in the first, which only evaluates the centre.
/// </param>
[MemoryPackable]
internal sealed partial record Subproblem(
    Damage Damage,
    double[] Centre,
    double[] Rhos,
    double[] Prices,
    TailTerm Tail,
    CostModel? Known
)
{
    public double Value(double[] protection, double cost)
    {
        double sum = Tail.Value(cost);
        for (int i = 0; i < protection.Length; i++)
            sum += Prices[i] * protection[i] + Rhos[i] / 2 * (protection[i] - Centre[i]) * (protection[i] - Centre[i]);
        return sum;
    }

    /// <summary>The derivative of the price term and the proximal term.</summary>
    public double PenaltySlope(int link, double protection) => Prices[link] + Rhos[link] * (protection - Centre[link]);

    /// <summary>The protection at which <see cref="PenaltySlope"/> is zero.</summary>
    public double PenaltyMinimiser(int link) => Centre[link] - Prices[link] / Rhos[link];
}

/// <summary>
/// A scenario's cost at one protection, with its gradient and an estimate of the diagonal of its Hessian.
/// </summary>
[MemoryPackable]
internal sealed partial record CostModel(double[] Protection, double Cost, double[] Gradient, double[] Curvature);

/// <summary>A scenario's choice, and about what it would then cost.</summary>
[MemoryPackable]
internal sealed partial record SubproblemSolution(double[] Protection, double Cost, CostModel Known);

/// <summary>
/// How a scenario's cost Q counts when CVaR has a weight λ: (1 − λ) Q plus Rockafellar and Uryasev's (2000)
/// factor × max(Q − η, 0), smoothed around the scenario's present weight θ as in an augmented Lagrangian.
/// </summary>
[MemoryPackable]
internal sealed partial record TailTerm(double Weight, double Factor, double Threshold, double Rho, double Theta)
{
    public static TailTerm None { get; } = new(0, 0, 0, 1, 0);

    public double Value(double cost)
    {
        double theta = InTail(cost);
        return (1 - Weight) * cost + theta * (cost - Threshold) - (theta - Theta) * (theta - Theta) / (2 * Rho);
    }

    /// <summary>The derivative of <see cref="Value"/>, which rises with the cost.</summary>
    public double Slope(double cost) => 1 - Weight + InTail(cost);

    public double Curvature(double cost)
    {
        double theta = InTail(cost);
        return theta > 0 && theta < Factor ? Rho : 0;
    }

    private double InTail(double cost) => Math.Clamp(Theta + Rho * (cost - Threshold), 0, Factor);
}
