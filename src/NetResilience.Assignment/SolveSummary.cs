namespace NetResilience.Assignment;

/// <summary>The totals of one solve.</summary>
public readonly record struct SolveSummary
{
    /// <summary>Σ flow × travel time, without tolls, distance or unserved trips.</summary>
    public double TotalTravelTime { get; init; }

    /// <summary>Σ flow × (weighted toll + weighted distance).</summary>
    public double FixedCost { get; init; }

    /// <summary>Σ over links of the integral of travel time, plus <see cref="FixedCost"/>.</summary>
    public double Beckmann { get; init; }

    /// <summary>Trips that are not made, because they cost too much or have no route.</summary>
    public double UnservedDemand { get; init; }

    /// <summary>The part of <see cref="UnservedDemand"/> that has no route.</summary>
    public double CutOffDemand { get; init; }

    /// <summary>
    /// (cost paid − cost on shortest routes) / cost paid, of the final flows, over the OD pairs that have a route.
    /// If that met the rule but the solve stopped before the OD pairs' own gaps did, it is a hundredth of their mean.
    /// </summary>
    public double RelativeGap { get; init; }

    public int Iterations { get; init; }

    public StopReason StopReason { get; init; }
}
