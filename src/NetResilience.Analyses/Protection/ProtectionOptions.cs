using System.ComponentModel;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>What happens after a disaster.</summary>
public enum RecourseModel
{
    /// <summary>Damage lowers the capacity in a link's delay function, and drivers avoid the link.</summary>
    Congestion,

    /// <summary>
    /// Travel times ignore damage, and trips are held back until the equilibrium fits under the
    /// capacities (Allen, Terekhov and Gabriel 2021, model 8).
    /// </summary>
    Capped,
}

public enum ProtectionMethod
{
    /// <summary>Progressive hedging (Rockafellar and Wets 1991).</summary>
    Hedging,

    /// <summary>
    /// The big-M program for <see cref="RecourseModel.Capped"/>; otherwise a trial of every all-or-nothing plan.
    /// </summary>
    Exact,
}

/// <param name="Budget">The most that Σ cost × protection may be; it may be infinite.</param>
public sealed record ProtectionOptions(IReadOnlyList<Scenario> Scenarios, double Budget)
{
    public RecourseModel Model { get; init; }

    public ProtectionMethod Method { get; init; }

    /// <summary>By link, the cost of full protection. A link that is not listed costs 1.</summary>
    public IReadOnlyDictionary<int, double>? Costs { get; init; }

    /// <summary>γ: what a unit of travel time is worth, in the unit of the costs.</summary>
    public double TimeValue { get; init; } = 1;

    /// <summary>The share of the objective that is CVaR; the rest is the expectation.</summary>
    public double CvarWeight { get; init; }

    public double CvarLevel { get; init; } = 0.95;

    public bool AllOrNothing { get; init; }

    /// <summary>Null to choose and adapt it for each link.</summary>
    public double? Rho { get; init; }

    /// <summary>
    /// For g(k) and for the plan's movement. Null for 1e-3, or 1e-6 in the capped model, whose objective is far
    /// steeper.
    /// </summary>
    public double? Tolerance { get; init; }

    public int MaxRounds { get; init; } = 300;

    /// <summary>Scenarios that play no part in the choice, on which the plan is then tried.</summary>
    public IReadOnlyList<Scenario>? FreshScenarios { get; init; }

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    /// <summary>
    /// The penalty for each unserved trip in the congestion model. Null for ten times the longest undamaged trip.
    /// </summary>
    public double? UnservedCost { get; init; }

    /// <summary>Limits the big-M program alone. Use <see cref="AnalysisContext.WithTimeLimit"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public TimeSpan? TimeLimit { get; init; }

    internal double ToleranceInUse => Tolerance ?? (Model == RecourseModel.Capped ? 1e-6 : 1e-3);
}
