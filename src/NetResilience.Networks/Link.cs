namespace NetResilience.Networks;

/// <summary>One direction of a road.</summary>
/// <param name="From">Index into <see cref="Network.Nodes"/>.</param>
/// <param name="To">Index into <see cref="Network.Nodes"/>.</param>
/// <param name="Capacity">Zero means closed.</param>
public sealed record Link(string Id, int From, int To, double Capacity, DelayFunction Delay)
{
    public double Length { get; init; }

    public double Toll { get; init; }

    public bool IsClosed => Capacity == 0;
}
