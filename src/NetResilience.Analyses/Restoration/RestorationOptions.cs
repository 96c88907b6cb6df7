using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

public enum RestorationMethod
{
    /// <summary>
    /// The whole Pareto front: by branch and bound if all trips with a route travel, and otherwise by enumeration.
    /// </summary>
    Exact,

    /// <summary>Zhao and Zhang's search for the supported points. It proves nothing.</summary>
    WeightedSum,
}

/// <summary>What is damaged, how it can be repaired, and how drivers respond.</summary>
/// <param name="Damage">Each link at most once.</param>
/// <param name="Repairs">Those of links that are not damaged are unused.</param>
public abstract record RepairRules(
    IReadOnlyList<LinkDamage> Damage,
    IReadOnlyList<RepairOption> Repairs,
    IReadOnlyList<double> Budgets
)
{
    /// <summary>β of the exponential demand function: below zero, or zero for fixed demand.</summary>
    public double Elasticity { get; init; } = -1;

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    /// <summary>
    /// The penalty for each unserved trip; null if only the demand function leaves trips with a route unserved.
    /// </summary>
    public double? UnservedCost { get; init; }

    internal DemandSettings ToSettings()
    {
        if (Elasticity is not <= 0)
            throw new InputException("the elasticity must be 0 or below: demand falls as trips get slower");

        // Adding zero turns −0 into 0, so that equal tasks have equal bytes.
        return new DemandSettings(SolveSettings.Of(Gap, UnservedCost), Elasticity + 0.0);
    }

    internal double[] AscendingBudgets()
    {
        if (!Budgets.All(budget => budget >= 0))
            throw new InputException("a budget must be 0 or more");
        return [.. Budgets.Distinct().Order()];
    }
}

public sealed record RestorationOptions(
    IReadOnlyList<LinkDamage> Damage,
    IReadOnlyList<RepairOption> Repairs,
    IReadOnlyList<double> Budgets
) : RepairRules(Damage, Repairs, Budgets)
{
    /// <summary>Null to choose by the size of the problem.</summary>
    public RestorationMethod? Method { get; init; }

    /// <summary>
    /// The repairs to value and order. Null for the plan that is recommended at the largest budget; otherwise there
    /// need be no budget.
    /// </summary>
    public IReadOnlyList<RepairOption>? Plan { get; init; }

    /// <summary>
    /// True to choose the plan of the largest budget that loses least surplus, even if it is not on the front. A given
    /// <see cref="Plan"/> goes before it.
    /// </summary>
    public bool ChoosesLeastLoss { get; init; }

    /// <summary>How many repairs can go on at once; null for no order. Each repair then needs a duration.</summary>
    public int? Crews { get; init; }
}

/// <param name="Damage">The candidates, each with what it has left when it is damaged.</param>
public sealed record SweepOptions(
    IReadOnlyList<LinkDamage> Damage,
    IReadOnlyList<RepairOption> Repairs,
    IReadOnlyList<double> Budgets
) : RepairRules(Damage, Repairs, Budgets)
{
    /// <summary>Every set of one to this many candidates is damaged in turn.</summary>
    public int MostDamaged { get; init; } = 5;
}
