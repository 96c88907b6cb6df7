using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Which way a row's road may be driven.</summary>
internal enum Travel
{
    /// <summary>The row does not say.</summary>
    Unstated,
    OneWay,
    TwoWay,
}

/// <summary>A row of a link table, in the file's units. What is null must be worked out.</summary>
internal sealed class LinkRow
{
    public required int Line { get; init; }

    public required string Id { get; init; }

    /// <summary>Empty until <see cref="LineTopology"/> has named it, in a table without node ids.</summary>
    public required string From { get; set; }

    /// <summary>As <see cref="From"/>.</summary>
    public required string To { get; set; }

    public Travel Travel { get; set; }

    /// <summary>The way back of a two-way road, if it has values of its own.</summary>
    public LinkRow? Return { get; set; }

    /// <summary>Of all lanes.</summary>
    public double Capacity { get; set; }

    public double? Length { get; set; }

    /// <summary>Null if the row has a time.</summary>
    public double? Speed { get; set; }

    /// <summary>In minutes.</summary>
    public double? Time { get; set; }

    public double Alpha { get; set; }

    public double Beta { get; set; }

    /// <summary>The minutes added at capacity, where they are not <see cref="Alpha"/> × time.</summary>
    public double? Delay { get; set; }

    public double? Lanes { get; set; }

    public double Toll { get; set; }

    public string? Name { get; init; }

    /// <summary>In a table with node ids, it may run either way.</summary>
    public ImmutableArray<Position> Shape { get; set; } = [];

    public void TurnRound()
    {
        (From, To) = (To, From);
        Shape = [.. Shape.Reverse()];
    }
}
