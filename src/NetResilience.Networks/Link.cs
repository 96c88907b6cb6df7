using System.Collections.Immutable;

namespace NetResilience.Networks;

/// <summary>One direction of a road.</summary>
/// <param name="From">Index into <see cref="Network.Nodes"/>.</param>
/// <param name="To">Index into <see cref="Network.Nodes"/>.</param>
/// <param name="Capacity">Zero means closed.</param>
public sealed record Link(string Id, int From, int To, double Capacity, DelayFunction Delay)
{
    /// <summary>The suffix that a two-way road's id gets for the link in its own direction.</summary>
    public const string Forward = ":ab";

    /// <summary>The suffix for the link in the opposite direction.</summary>
    public const string Backward = ":ba";

    /// <summary>Begins the id of a link that a reader adds between a zone and one of its nodes.</summary>
    public const string ZoneAccessPrefix = "zone-access:";

    public double Length { get; init; }

    public double Toll { get; init; }

    /// <summary>The lanes that share <see cref="Capacity"/>; null if the source does not say.</summary>
    public double? Lanes { get; init; }

    /// <summary>The road's name, for people.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// The course from the first node to the second; empty for a straight line. No solve depends on it.
    /// </summary>
    public ImmutableArray<Position> Shape { get; init; } = [];

    public bool IsClosed => Capacity == 0;

    /// <summary>Such a link is no road, so no analysis closes, damages or widens it unasked.</summary>
    public bool IsZoneAccess => Id.StartsWith(ZoneAccessPrefix, StringComparison.Ordinal);
}
