using System.Text.Json.Serialization;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Documents.Members;

namespace NetResilience.Reports.Documents;

/// <summary>
/// A chart as <c>report.json</c> keeps it. By its kind, it has either two axes and series, or one axis and samples.
/// </summary>
internal sealed record ChartDocument(string? Name, string? Title, string? Caption, string? Kind)
{
    private const string XyKind = "xy";
    private const string TwoWayHistogramKind = "two-way-histogram";
    private const string BarsKind = "bars";
    private const string HistogramKind = "histogram";
    private const string BoxesKind = "boxes";

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AxisDocument? X { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AxisDocument? Y { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SeriesDocument?[]? Series { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AxisDocument? Value { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SampleDocument?[]? Samples { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string?[]? Categories { get; init; }

    public static ChartDocument Of(Chart chart) =>
        chart switch
        {
            XyChart xy => OfSeries(chart, XyKind, xy.X, xy.Y, xy.Series),
            TwoWayHistogram grid => OfSeries(chart, TwoWayHistogramKind, grid.X, grid.Y, [new Series("", grid.Points)]),
            BarChart bars => OfSamples(chart, BarsKind, bars.Value, bars.Samples, bars.Categories),
            Histogram histogram => OfSamples(chart, HistogramKind, histogram.Value, histogram.Samples, []),
            BoxPlot boxes => OfSamples(chart, BoxesKind, boxes.Value, boxes.Samples, []),
            _ => throw new NotSupportedException($"A {chart.GetType().Name} cannot be drawn."),
        };

    /// <exception cref="InvalidDataException">A member is missing, or the kind is unknown.</exception>
    public Chart ToChart()
    {
        string name = Required(Name, "name");
        string title = Required(Title, "title");
        Axis XAxis() => Required(X, "x").ToAxis();
        Axis YAxis() => Required(Y, "y").ToAxis();
        Axis ValueAxis() => Required(Value, "value").ToAxis();
        Series[] AllSeries() => [.. Items(Series, "series").Select(series => series.ToSeries())];
        Sample[] AllSamples() => [.. Items(Samples, "samples").Select(sample => sample.ToSample())];

        Chart chart = Required(Kind, "kind") switch
        {
            XyKind => new XyChart(name, title, XAxis(), YAxis(), AllSeries()),
            TwoWayHistogramKind => new TwoWayHistogram(name, title, XAxis(), YAxis(), AllSeries().Single().Points),
            BarsKind => new BarChart(name, title, ValueAxis(), Texts(Categories), AllSamples()),
            HistogramKind => new Histogram(name, title, ValueAxis(), AllSamples()),
            BoxesKind => new BoxPlot(name, title, ValueAxis(), AllSamples()),
            _ => throw new InvalidDataException($"the kind of chart '{Kind}' is from a later release"),
        };
        return chart with { Caption = Caption };
    }

    private static ChartDocument OfSeries(Chart chart, string kind, Axis x, Axis y, IEnumerable<Series> series) =>
        new(chart.Name, chart.Title, chart.Caption, kind)
        {
            X = AxisDocument.Of(x),
            Y = AxisDocument.Of(y),
            Series = [.. series.Select(SeriesDocument.Of)],
        };

    private static ChartDocument OfSamples(
        Chart chart,
        string kind,
        Axis value,
        IEnumerable<Sample> samples,
        IEnumerable<string> categories
    ) =>
        new(chart.Name, chart.Title, chart.Caption, kind)
        {
            Value = AxisDocument.Of(value),
            Samples = [.. samples.Select(SampleDocument.Of)],
            Categories = UnlessAllNull(categories),
        };
}

internal sealed record AxisDocument(string? Title, [property: JsonRequired] bool Logarithmic)
{
    public static AxisDocument Of(Axis axis) => new(axis.Title, axis.IsLogarithmic);

    public Axis ToAxis() => new(Required(Title, "title"), Logarithmic);
}

/// <summary>Each list is by point.</summary>
internal sealed record SeriesDocument(string? Name, string? Style, NumberList? X, NumberList? Y)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string?[]? Labels { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public NumberList? MapStates { get; init; }

    public static SeriesDocument Of(Series series)
    {
        IReadOnlyList<ChartPoint> points = series.Points;
        NumberList ByPoint(Func<ChartPoint, double> value) => NumberList.Of(points.Count, i => value(points[i]));
        bool selectsMaps = points.Any(point => point.MapState is not null);
        return new(series.Name, Names.Of(series.Style), ByPoint(point => point.X), ByPoint(point => point.Y))
        {
            Labels = UnlessAllNull(points.Select(point => point.Label)),
            MapStates = selectsMaps ? ByPoint(point => point.MapState ?? double.NaN) : null,
        };
    }

    /// <summary>An unknown style is drawn as a line.</summary>
    public Series ToSeries()
    {
        double[] x = X?.Values ?? [];
        double[] y = Y?.Values ?? [];
        string[] labels = Texts(Labels);
        double[] states = MapStates?.Values ?? [];
        var points = new ChartPoint[Math.Min(x.Length, y.Length)];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = new ChartPoint(x[i], y[i])
            {
                Label = i < labels.Length && labels[i].Length > 0 ? labels[i] : null,
                MapState = i < states.Length && states[i] >= 0 ? (int)states[i] : null,
            };
        }

        string name = Required(Name, "name");
        string styleName = Required(Style, "style");
        SeriesStyle style = Enum.GetValues<SeriesStyle>().FirstOrDefault(known => Names.Of(known) == styleName);
        return new Series(name, points, style);
    }
}

internal sealed record SampleDocument(string? Name, NumberList? Values)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public NumberList? Weights { get; init; }

    public static SampleDocument Of(Sample sample) =>
        new(sample.Name, NumberList.Of(sample.Values))
        {
            Weights = sample.Weights is null ? null : NumberList.Of(sample.Weights),
        };

    public Sample ToSample() => new(Required(Name, "name"), Values?.Values ?? []) { Weights = Weights?.Values };
}
