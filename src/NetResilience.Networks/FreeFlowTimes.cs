namespace NetResilience.Networks;

/// <summary>Shortest times on the empty network, for work outside the solver. Not thread-safe.</summary>
public sealed class FreeFlowTimes(Network network)
{
    private readonly RouteTree _tree = new(network);
    private readonly double[] _times = [.. network.Links.Select(link => link.Delay.FreeFlowTime)];

    /// <summary>
    /// The time to each node over open links; infinite where there is no route. Valid until the next call.
    /// </summary>
    public ReadOnlySpan<double> From(int origin) => _tree.Grow(origin, _times).Costs;
}
