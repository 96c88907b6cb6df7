using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>The traffic at some capacities.</summary>
/// <param name="Objective">What the adversary raises and the planner lowers.</param>
/// <param name="CapacityValues">By link, what a unit of capacity saves at the margin.</param>
internal sealed record Traffic(
    double Objective,
    double TotalTravelTime,
    double UnservedDemand,
    double[] Flows,
    double[] CapacityValues,
    bool Converged = true
);

/// <summary>At any capacities, the objective is at least <c>Intercept − Σ CapacityValues × capacity</c>.</summary>
internal sealed record DualBound(double Intercept, double[] CapacityValues)
{
    public double At(double[] capacities)
    {
        double value = Intercept;
        for (int link = 0; link < capacities.Length; link++)
            value -= CapacityValues[link] * capacities[link];
        return value;
    }
}

/// <summary>
/// The model's lowest level: how traffic answers a plan and a disruption. A solve may start from the one before, so
/// each task has its own instance.
/// </summary>
internal interface ILowerLevel : IDisposable
{
    static ILowerLevel Of(FlowModel flow, SolveSettings settings, WorkContext context) =>
        flow == FlowModel.Blocks
            ? PiecewiseLinearLowerLevel.Of(context, settings.UnservedCost)
            : new EquilibriumLowerLevel(context, settings);

    Traffic Solve(double[] capacities);

    /// <summary>Valid everywhere, and as high as this model can make it at <paramref name="capacities"/>.</summary>
    DualBound DualBoundAt(double[] capacities);

    /// <summary>The time of all the link's vehicles together.</summary>
    double LinkTime(int link, double flow, double capacity);
}
