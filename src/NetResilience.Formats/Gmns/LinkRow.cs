using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>A row of a link table, in the file's units. What is null must be worked out.</summary>
/// <param name="Capacity">Of all lanes.</param>
/// <param name="Time">In minutes.</param>
/// <param name="Delay">The time added at capacity, where it is not <paramref name="Alpha"/> × time.</param>
internal sealed record LinkRow(
    int Line,
    string Id,
    string From,
    string To,
    bool IsTwoWay,
    double Capacity,
    double? Length,
    double? Speed,
    double? Time,
    double Alpha,
    double Beta,
    double? Delay
)
{
    public double? Lanes { get; init; }

    public double Toll { get; init; }

    public string? Name { get; init; }

    public ImmutableArray<Position> Shape { get; init; }
}
