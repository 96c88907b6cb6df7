namespace NetResilience.Assignment;

public enum Objective
{
    /// <summary>No driver gains by changing route (Wardrop's first principle).</summary>
    UserEquilibrium,

    /// <summary>Total cost is least. Route costs and the gap are then marginal costs.</summary>
    SystemOptimum,
}
