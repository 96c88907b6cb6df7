using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NetResilience.Reports.Charts;

internal static class XyDrawing
{
    private const int MostMarkersOnLine = 30;
    private const int MostLargeMarkers = 300;

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    public static void Draw(XyChart chart, Plot plot)
    {
        var shown = new List<ChartPoint>();
        foreach ((int index, Series series) in chart.Series.Index())
        {
            ChartPoint[] points = plot.KeepDrawable(chart.X, chart.Y, series.Points);
            LineSeries line = Line(series, index, points);

            // Hollow points lie behind the others.
            int layer = series.Style == SeriesStyle.HollowPoints ? 0 : plot.Model.Series.Count;
            plot.Model.Series.Insert(layer, line);
            foreach (ChartPoint point in points.Where(point => point.Label is not null || point.MapState is not null))
                plot.AddPointerTarget(line, point);
            shown.AddRange(points);
        }

        plot.AddAxis(chart.X, AxisPosition.Bottom, shown.Select(point => point.X));
        plot.AddAxis(chart.Y, AxisPosition.Left, shown.Select(point => point.Y));
        if (chart.Series.Count > 1)
            plot.AddLegend();
    }

    private static LineSeries Line(Series series, int index, ChartPoint[] points)
    {
        LineSeries line = series.Style == SeriesStyle.Steps ? new StairStepSeries() : new LineSeries();
        line.Title = Plot.LegendText(series.Name);
        line.Color = Plot.Colour(index);
        line.LineStyle = LineStyleOf(series.Style);
        line.MarkerType = HasMarkers(series.Style, points.Length) ? Markers[index % Markers.Length] : MarkerType.None;
        line.MarkerSize = MarkerSize(series.Style, points.Length);
        line.MarkerStroke = line.Color;
        line.MarkerStrokeThickness = 1.3;
        line.MarkerFill = series.Style == SeriesStyle.HollowPoints ? OxyColors.Transparent : line.Color;
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        return line;
    }

    private static bool IsScatter(SeriesStyle style) => style is SeriesStyle.Points or SeriesStyle.HollowPoints;

    private static LineStyle LineStyleOf(SeriesStyle style)
    {
        if (IsScatter(style))
            return LineStyle.None;
        return style == SeriesStyle.DashedLine ? LineStyle.Dash : LineStyle.Solid;
    }

    private static bool HasMarkers(SeriesStyle style, int points) =>
        IsScatter(style) || points == 1 || (style == SeriesStyle.Line && points <= MostMarkersOnLine);

    private static double MarkerSize(SeriesStyle style, int points)
    {
        if (points > MostLargeMarkers)
            return 1.5;
        return IsScatter(style) ? 4 : 3;
    }
}
