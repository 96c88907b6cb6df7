using OxyPlot.Axes;
using OxyPlot.Series;

namespace NetResilience.Reports.Charts;

internal static class BarDrawing
{
    public static void Draw(BarChart chart, Plot plot)
    {
        BarItem[][] bars = [.. chart.Samples.Select(sample => Bars(sample, chart, plot))];
        double[] values = [.. bars.SelectMany(ofSample => ofSample).Select(bar => bar.Value)];
        double baseline = chart.Value.IsLogarithmic ? values.DefaultIfEmpty(1).Min() / 3 : 0;
        foreach ((int index, Sample sample) in chart.Samples.Index())
        {
            var series = new BarSeries
            {
                Title = Plot.LegendText(sample.Name),
                FillColor = Plot.Colour(index),
                BaseValue = baseline,
                BaseLine = baseline,
            };
            series.Items.AddRange(bars[index]);
            plot.Model.Series.Add(series);
        }

        plot.AddCategoryAxis(chart.Categories, AxisPosition.Left);
        OxyPlot.Axes.Axis axis = plot.AddAxis(chart.Value, AxisPosition.Bottom, values);
        if (values.All(value => value >= 0))
            axis.MinimumPadding = 0;
        plot.Height = Math.Max(200, 120 + chart.Categories.Count * (12 + 10 * chart.Samples.Count));
        if (chart.Samples.Count > 1)
            plot.AddLegend();
    }

    private static BarItem[] Bars(Sample sample, BarChart chart, Plot plot)
    {
        IEnumerable<double> values = sample.Values.Take(chart.Categories.Count);
        IEnumerable<BarItem> bars = values.Select((value, category) => new BarItem(value, category));
        return plot.KeepDrawable(chart.Value, bars, bar => bar.Value);
    }
}
