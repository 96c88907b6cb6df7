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
    // NaN stands for null, in half the memory.
    private double _length = double.NaN;
    private double _speed = double.NaN;
    private double _time = double.NaN;
    private double _delay = double.NaN;
    private double _lanes = double.NaN;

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

    public double? Length
    {
        get => OrNull(_length);
        set => _length = value ?? double.NaN;
    }

    /// <summary>Null if the row has a time.</summary>
    public double? Speed
    {
        get => OrNull(_speed);
        set => _speed = value ?? double.NaN;
    }

    /// <summary>In minutes.</summary>
    public double? Time
    {
        get => OrNull(_time);
        set => _time = value ?? double.NaN;
    }

    public double Alpha { get; set; }

    public double Beta { get; set; }

    /// <summary>The minutes added at capacity, where they are not <see cref="Alpha"/> × time.</summary>
    public double? Delay
    {
        get => OrNull(_delay);
        set => _delay = value ?? double.NaN;
    }

    public double? Lanes
    {
        get => OrNull(_lanes);
        set => _lanes = value ?? double.NaN;
    }

    public double Toll { get; set; }

    public string? Name { get; init; }

    /// <summary>In a table with node ids, it may run either way.</summary>
    public ImmutableArray<Position> Shape { get; set; } = [];

    public void TurnRound()
    {
        (From, To) = (To, From);
        Shape = [.. Shape.Reverse()];
    }

    private static double? OrNull(double number) => double.IsNaN(number) ? null : number;
}
