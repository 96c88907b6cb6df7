using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NetResilience.Reports.Charts;

internal static class HistogramDrawing
{
    public static void Draw(Histogram chart, Plot plot)
    {
        WeightedValue[][] shown = [.. chart.Samples.Select(sample => Drawable(sample, chart.Value, plot))];
        double[] values = [.. shown.SelectMany(sample => sample).Select(entry => entry.Value)];
        var bins = new Bins(values, chart.Value.IsLogarithmic, most: 40);
        byte opacity = (byte)(chart.Samples.Count > 1 ? 110 : 200);
        foreach ((int index, Sample sample) in chart.Samples.Index())
        {
            var series = new RectangleBarSeries
            {
                Title = Plot.LegendText(sample.Name),
                FillColor = OxyColor.FromAColor(opacity, Plot.Colour(index)),
                StrokeColor = Plot.Colour(index),
            };
            foreach (RectangleBarItem bar in Bars(shown[index], bins))
                series.Items.Add(bar);
            plot.Model.Series.Add(series);
        }

        plot.AddAxis(chart.Value, AxisPosition.Bottom, values);
        AddShareAxis(chart, plot);
        if (chart.Samples.Count > 1)
            plot.AddLegend();
    }

    public static void Draw(TwoWayHistogram chart, Plot plot)
    {
        ChartPoint[] points = plot.KeepDrawable(chart.X, chart.Y, chart.Points);
        double[] x = [.. points.Select(point => point.X)];
        double[] y = [.. points.Select(point => point.Y)];
        plot.AddAxis(chart.X, AxisPosition.Bottom, x);
        plot.AddAxis(chart.Y, AxisPosition.Left, y);
        if (points.Length == 0)
            return;

        var columns = new Bins(x, chart.X.IsLogarithmic, most: 24);
        var rows = new Bins(y, chart.Y.IsLogarithmic, most: 18);
        plot.Model.Series.Add(Cells(points, columns, rows));
        plot.Model.Axes.Add(CountAxis());
    }

    private static WeightedValue[] Drawable(Sample sample, Axis axis, Plot plot)
    {
        IEnumerable<double> weights = sample.Weights ?? Enumerable.Repeat(1.0, sample.Values.Count);
        IEnumerable<WeightedValue> entries = sample.Values.Zip(weights, (value, weight) =>
            new WeightedValue(value, weight)
        );
        return plot.KeepDrawable(axis, entries, entry => entry.Value);
    }

    private static IEnumerable<RectangleBarItem> Bars(WeightedValue[] sample, Bins bins)
    {
        double total = sample.Sum(entry => entry.Weight);
        return from entry in sample
            where entry.Weight > 0
            group entry.Weight by bins.Of(entry.Value) into bin
            select new RectangleBarItem(bins.Edge(bin.Key), 0, bins.Edge(bin.Key + 1), 100 * bin.Sum() / total);
    }

    private static void AddShareAxis(Histogram chart, Plot plot)
    {
        bool isWeighted = chart.Samples.Any(sample => sample.Weights is not null);
        var share = new Axis(isWeighted ? "Probability (%)" : "Share (%)");

        // A fractional value allows fractional ticks.
        OxyPlot.Axes.Axis axis = plot.AddAxis(share, AxisPosition.Left, values: [0.5]);
        axis.Minimum = 0;
    }

    private static RectangleSeries Cells(ChartPoint[] points, Bins columns, Bins rows)
    {
        (long Column, long Row) CellOf(ChartPoint point) => (columns.Of(point.X), rows.Of(point.Y));
        var cells = new RectangleSeries();
        foreach (((long column, long row), int count) in points.CountBy(CellOf))
        {
            double left = columns.Edge(column);
            double right = columns.Edge(column + 1);
            cells.Items.Add(new RectangleItem(left, right, rows.Edge(row), rows.Edge(row + 1), count));
        }

        return cells;
    }

    private static LinearColorAxis CountAxis()
    {
        OxyColor[] blues = [OxyColor.Parse("#C6DBEF"), OxyColor.Parse("#4292C6"), OxyColor.Parse("#08204B")];
        return new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = "Count",
            Palette = OxyPalette.Interpolate(32, blues),
            Minimum = 0,
            MinimumMajorStep = 1,
            MinimumMinorStep = 1,
            MinorTickSize = 0,
        };
    }

    private sealed record WeightedValue(double Value, double Weight);
}
