namespace NetResilience.Networks;

/// <summary>One way to repair a link. A plan takes at most one for each link.</summary>
/// <param name="Link">Index into the network's links.</param>
/// <param name="Name">Unique among the link's options.</param>
public sealed record RepairOption(int Link, string Name, double Cost, double CapacityAdded)
{
    /// <summary>How long a crew takes; null if it is not given.</summary>
    public double? Duration { get; init; }
}
