using Google.OrTools.LinearSolver;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>
/// The piecewise-linear travel time of Rahdar, Wang, Dong and Hu (2022, equations 5 and 6). Each of three
/// blocks holds one capacity's worth of flow; a fourth has no end, so that no disruption is infeasible.
/// </summary>
internal static class PiecewiseLinearTime
{
    private const int Bounded = 3;

    /// <summary>γ: what a vehicle in each block takes, in free-flow times.</summary>
    public static ReadOnlySpan<double> Factors => [1, 5, 32.8, 118.15];

    /// <summary>The time of all the link's vehicles together.</summary>
    public static double Time(double freeFlowTime, double flow, double capacity)
    {
        double weighted = flow;
        for (int block = 1; block <= Bounded; block++)
            weighted += (Factors[block] - Factors[block - 1]) * Math.Max(0, flow - block * capacity);
        return freeFlowTime * weighted;
    }

    /// <summary>
    /// What a unit of capacity saves when a vehicle on the link is worth <paramref name="price"/>: the sum of the duals
    /// of equation 6.
    /// </summary>
    public static double CapacityValue(double freeFlowTime, double price)
    {
        double value = 0;
        foreach (double factor in Factors[..Bounded])
            value += Math.Max(0, price - factor * freeFlowTime);
        return value;
    }

    /// <summary>Adds a link's four variables, whose sum is its flow in <paramref name="row"/>.</summary>
    public static Variable[] Add(LinearProgram program, Constraint row, double freeFlowTime, double fixedCost)
    {
        var blocks = new Variable[Factors.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            blocks[block] = program.AddVariable(0, double.PositiveInfinity, Factors[block] * freeFlowTime + fixedCost);
            row.SetCoefficient(blocks[block], 1);
        }

        return blocks;
    }

    public static void SetCapacity(Variable[] blocks, double capacity)
    {
        for (int block = 0; block < Bounded; block++)
            blocks[block].SetUb(capacity);
    }
}
