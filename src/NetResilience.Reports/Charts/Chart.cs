namespace NetResilience.Reports.Charts;

/// <summary>
/// A chart as plain data. It is drawn in <c>report.html</c> and saved as <paramref name="Name"/>.svg.
/// Values that its axes cannot show (not finite, or not above zero on a logarithmic axis) are left
/// out, and the chart says how many.
/// </summary>
public abstract record Chart(string Name, string Title)
{
    /// <summary>A sentence below the chart that says how to read it.</summary>
    public string? Caption { get; init; }
}

/// <summary>Lines, steps and scattered points on two numeric axes.</summary>
public sealed record XyChart(string Name, string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
    : Chart(Name, Title);

/// <summary>Horizontal bars, the first category on top. Each sample has one value a category.</summary>
public sealed record BarChart(
    string Name,
    string Title,
    Axis Value,
    IReadOnlyList<string> Categories,
    IReadOnlyList<Sample> Samples
) : Chart(Name, Title);

/// <summary>The share of each sample in bins that all have in common.</summary>
public sealed record Histogram(string Name, string Title, Axis Value, IReadOnlyList<Sample> Samples)
    : Chart(Name, Title);

/// <summary>For each sample: quartiles, whiskers to the last value within 1.5 box lengths, and outliers.</summary>
public sealed record BoxPlot(string Name, string Title, Axis Value, IReadOnlyList<Sample> Samples) : Chart(Name, Title);

/// <summary>How many points fall in each cell of a grid.</summary>
public sealed record TwoWayHistogram(string Name, string Title, Axis X, Axis Y, IReadOnlyList<ChartPoint> Points)
    : Chart(Name, Title);

public sealed record Axis(string Title, bool IsLogarithmic = false);

public sealed record Series(string Name, IReadOnlyList<ChartPoint> Points, SeriesStyle Style = SeriesStyle.Line);

public enum SeriesStyle
{
    /// <summary>Its points are marked if they are few.</summary>
    Line,

    DashedLine,

    /// <summary>Each value holds until the next X.</summary>
    Steps,

    Points,

    HollowPoints,
}

public sealed record ChartPoint(double X, double Y)
{
    /// <summary>Shown when the pointer rests on the point.</summary>
    public string? Label { get; init; }

    /// <summary>An index into the map's states: the one that selecting the point shows.</summary>
    public int? MapState { get; init; }
}

public sealed record Sample(string Name, IReadOnlyList<double> Values)
{
    /// <summary>For a histogram, the weight of each value, such as its probability. Default: equal.</summary>
    public IReadOnlyList<double>? Weights { get; init; }
}
