using System.Text.Json;

namespace NetResilience.Reports.Charts;

/// <summary>A chart as <c>report.json</c> keeps it.</summary>
internal static class ChartJson
{
    public static void Write(Chart chart, Utf8JsonWriter json)
    {
        json.WriteString("name", chart.Name);
        json.WriteString("title", chart.Title);
        json.WriteString("caption", chart.Caption);
        switch (chart)
        {
            case XyChart xy:
                Write("xy", xy.X, xy.Y, xy.Series, json);
                break;
            case TwoWayHistogram grid:
                Write("two-way-histogram", grid.X, grid.Y, [new Series("", grid.Points)], json);
                break;
            case BarChart bars:
                Write("bars", bars.Value, bars.Samples, json);
                json.Texts("categories", bars.Categories);
                break;
            case Histogram histogram:
                Write("histogram", histogram.Value, histogram.Samples, json);
                break;
            case BoxPlot boxes:
                Write("boxes", boxes.Value, boxes.Samples, json);
                break;
            default:
                throw new NotSupportedException($"A {chart.GetType().Name} cannot be drawn.");
        }
    }

    public static Chart Read(JsonElement json)
    {
        (string name, string title) = (json.Text("name"), json.Text("title"));
        Axis Axis(string member) =>
            new(
                json.GetProperty(member).Text("title"),
                json.GetProperty(member).GetProperty("logarithmic").GetBoolean()
            );
        Chart chart = json.Text("kind") switch
        {
            "xy" => new XyChart(name, title, Axis("x"), Axis("y"), json.List("series", ReadSeries)),
            "two-way-histogram" => new TwoWayHistogram(
                name,
                title,
                Axis("x"),
                Axis("y"),
                json.List("series", ReadSeries).Single().Points
            ),
            "bars" => new BarChart(
                name,
                title,
                Axis("value"),
                json.Texts("categories"),
                json.List("samples", ReadSample)
            ),
            "histogram" => new Histogram(name, title, Axis("value"), json.List("samples", ReadSample)),
            "boxes" => new BoxPlot(name, title, Axis("value"), json.List("samples", ReadSample)),
            string kind => throw new InvalidDataException($"the kind of chart '{kind}' is from a later release"),
        };
        return chart with { Caption = json.Member("caption")?.GetString() };
    }

    private static void Write(string kind, Axis x, Axis y, IEnumerable<Series> all, Utf8JsonWriter json)
    {
        json.WriteString("kind", kind);
        Write("x", x, json);
        Write("y", y, json);
        json.Objects("series", all, series =>
        {
            json.WriteString("name", series.Name);
            json.WriteString("style", Names.Of(series.Style));
            json.Numbers("x", series.Points.Count, i => series.Points[i].X);
            json.Numbers("y", series.Points.Count, i => series.Points[i].Y);
            json.Texts("labels", series.Points.Select(point => point.Label));
            if (series.Points.Any(point => point.MapState is not null))
                json.Numbers("map_states", series.Points.Count, i => series.Points[i].MapState ?? double.NaN);
        });
    }

    private static void Write(string kind, Axis value, IEnumerable<Sample> samples, Utf8JsonWriter json)
    {
        json.WriteString("kind", kind);
        Write("value", value, json);
        json.Objects("samples", samples, sample =>
        {
            json.WriteString("name", sample.Name);
            json.Numbers("values", sample.Values.Count, i => sample.Values[i]);
            if (sample.Weights is { } weights)
                json.Numbers("weights", weights.Count, i => weights[i]);
        });
    }

    private static void Write(string member, Axis axis, Utf8JsonWriter json)
    {
        json.WriteStartObject(member);
        json.WriteString("title", axis.Title);
        json.WriteBoolean("logarithmic", axis.IsLogarithmic);
        json.WriteEndObject();
    }

    private static Series ReadSeries(JsonElement json)
    {
        (string[] labels, double[] states) = (json.Texts("labels"), json.Numbers("map_states"));
        IEnumerable<ChartPoint> points = json.Numbers("x")
            .Zip(json.Numbers("y"))
            .Select(
                (point, i) =>
                    new ChartPoint(point.First, point.Second)
                    {
                        Label = i < labels.Length && labels[i].Length > 0 ? labels[i] : null,
                        MapState = i < states.Length && states[i] >= 0 ? (int)states[i] : null,
                    }
            );
        return new Series(
            json.Text("name"),
            [.. points],
            Enum.GetValues<SeriesStyle>().FirstOrDefault(style => Names.Of(style) == json.Text("style"))
        );
    }

    private static Sample ReadSample(JsonElement json) =>
        new(json.Text("name"), json.Numbers("values"))
        {
            Weights = json.Member("weights") is null ? null : json.Numbers("weights"),
        };
}
