namespace NetResilience.Reports.Charts;

/// <summary>Draws a chart of any kind. The chart library is loaded only when this is first called.</summary>
internal static class ChartDrawing
{
    /// <inheritdoc cref="Plot.ToSvg"/>
    public static string Svg(Chart chart, string id)
    {
        var plot = new Plot(chart.Title);
        switch (chart)
        {
            case XyChart xy:
                XyDrawing.Draw(xy, plot);
                break;
            case BarChart bars:
                BarDrawing.Draw(bars, plot);
                break;
            case Histogram histogram:
                HistogramDrawing.Draw(histogram, plot);
                break;
            case BoxPlot boxes:
                BoxDrawing.Draw(boxes, plot);
                break;
            case TwoWayHistogram grid:
                HistogramDrawing.Draw(grid, plot);
                break;
        }

        return plot.ToSvg(id);
    }
}
