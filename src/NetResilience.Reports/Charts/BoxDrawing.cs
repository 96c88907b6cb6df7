using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NetResilience.Reports.Charts;

internal static class BoxDrawing
{
    // In box lengths.
    private const double LongestWhisker = 1.5;

    // Labels are slanted if they need more letters than this across the axis.
    private const int LettersAcross = 80;

    public static void Draw(BoxPlot chart, Plot plot)
    {
        var boxes = new BoxPlotSeries
        {
            Fill = OxyColor.FromAColor(70, Plot.Colour(0)),
            Stroke = Plot.Colour(0),
            StrokeThickness = 1.3,
            BoxWidth = 0.5,
            MedianThickness = 2,
            OutlierSize = 2,
        };
        var shown = new List<double>();
        foreach ((int index, Sample sample) in chart.Samples.Index())
        {
            double[] sorted = [.. plot.KeepDrawable(chart.Value, sample.Values, value => value).Order()];
            if (sorted.Length > 0)
                boxes.Items.Add(Box(index, sorted));
            shown.AddRange(sorted);
        }

        plot.Model.Series.Add(boxes);
        AddNames(chart, plot);
        plot.Model.Series.Add(Extremes(shown));
        plot.AddAxis(chart.Value, AxisPosition.Left, shown);
    }

    private static BoxPlotItem Box(int position, double[] sorted)
    {
        double lower = Quantile(sorted, 0.25);
        double upper = Quantile(sorted, 0.75);
        double reach = LongestWhisker * (upper - lower);
        double[] within = Array.FindAll(sorted, value => value >= lower - reach && value <= upper + reach);
        double least = within.FirstOrDefault(lower);
        double greatest = within.LastOrDefault(lower);
        double median = Quantile(sorted, 0.5);
        return new BoxPlotItem(position, Math.Min(least, lower), lower, median, upper, Math.Max(greatest, upper))
        {
            Outliers = [.. sorted.Where(value => value < least || value > greatest).Distinct()],
        };
    }

    private static double Quantile(double[] sorted, double share)
    {
        double position = (sorted.Length - 1) * share;
        return double.Lerp(sorted[(int)position], sorted[(int)Math.Ceiling(position)], position % 1);
    }

    private static void AddNames(BoxPlot chart, Plot plot)
    {
        CategoryAxis axis = plot.AddCategoryAxis(chart.Samples.Select(sample => sample.Name), AxisPosition.Bottom);
        axis.Minimum = -0.5;
        axis.Maximum = Math.Max(chart.Samples.Count, 1) - 0.5;
        bool isCrowded = axis.Labels.Any(label => label.Length * axis.Labels.Count > LettersAcross);
        axis.Angle = isCrowded ? -35 : 0;
    }

    // An invisible series that stretches the axis to the outliers. OxyPlot would fit it to the whiskers.
    private static LineSeries Extremes(List<double> values)
    {
        var extremes = new LineSeries { LineStyle = LineStyle.None };
        if (values.Count > 0)
        {
            extremes.Points.Add(new DataPoint(0, values.Min()));
            extremes.Points.Add(new DataPoint(0, values.Max()));
        }

        return extremes;
    }
}
