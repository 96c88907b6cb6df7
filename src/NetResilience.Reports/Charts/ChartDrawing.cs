using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NetResilience.Reports.Charts;

/// <summary>Draws each kind of chart. The chart library is loaded only when this is first called.</summary>
internal static class ChartDrawing
{
    private const int MostMarkers = 30;

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    public static string Svg(Chart chart, string id)
    {
        var plot = new Plot(chart.Title);
        switch (chart)
        {
            case XyChart xy:
                Draw(xy, plot);
                break;
            case BarChart bars:
                Draw(bars, plot);
                break;
            case Histogram histogram:
                Draw(histogram, plot);
                break;
            case BoxPlot boxes:
                Draw(boxes, plot);
                break;
            case TwoWayHistogram grid:
                Draw(grid, plot);
                break;
        }

        return plot.ToSvg(id);
    }

    private static void Draw(XyChart chart, Plot plot)
    {
        var shown = new List<ChartPoint>();
        foreach ((int index, Series series) in chart.Series.Index())
        {
            ChartPoint[] points =
            [
                .. series.Points.Where(point => plot.Shows(chart.X, point.X) && plot.Shows(chart.Y, point.Y)),
            ];
            bool isScatter = series.Style is SeriesStyle.Points or SeriesStyle.HollowPoints;
            LineSeries line = series.Style == SeriesStyle.Steps ? new StairStepSeries() : new LineSeries();
            (line.Title, line.Color, line.MarkerStroke) = (
                Plot.Text(series.Name, 60),
                Plot.Colour(index),
                Plot.Colour(index)
            );
            line.LineStyle =
                isScatter ? LineStyle.None
                : series.Style == SeriesStyle.DashedLine ? LineStyle.Dash
                : LineStyle.Solid;
            line.MarkerType =
                isScatter || points.Length == 1 || (series.Style == SeriesStyle.Line && points.Length <= MostMarkers)
                    ? Markers[index % Markers.Length]
                    : MarkerType.None;
            (line.MarkerSize, line.MarkerStrokeThickness) = (
                points.Length > 10 * MostMarkers ? 1.5
                : isScatter ? 4
                : 3,
                1.3
            );
            line.MarkerFill = series.Style == SeriesStyle.HollowPoints ? OxyColors.Transparent : line.Color;
            line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));

            // Hollow points are the background to the others.
            plot.Model.Series.Insert(series.Style == SeriesStyle.HollowPoints ? 0 : plot.Model.Series.Count, line);
            plot.Targets.AddRange(
                points
                    .Where(point => point.Label is not null || point.MapState is not null)
                    .Select(point => ((XYAxisSeries)line, point))
            );
            shown.AddRange(points);
        }

        plot.Add(chart.X, AxisPosition.Bottom, shown.Select(point => point.X));
        plot.Add(chart.Y, AxisPosition.Left, shown.Select(point => point.Y));
        if (chart.Series.Count > 1)
            plot.AddLegend();
    }

    private static void Draw(BarChart chart, Plot plot)
    {
        (int Category, double Value)[][] shown =
        [
            .. chart.Samples.Select(sample =>
                sample
                    .Values.Take(chart.Categories.Count)
                    .Index()
                    .Where(bar => plot.Shows(chart.Value, bar.Item))
                    .ToArray()
            ),
        ];
        double[] values = [.. shown.SelectMany(bars => bars).Select(bar => bar.Value)];
        double foot = chart.Value.IsLogarithmic ? values.DefaultIfEmpty(1).Min() / 3 : 0;
        foreach ((int index, Sample sample) in chart.Samples.Index())
        {
            var bars = new BarSeries
            {
                Title = Plot.Text(sample.Name, 60),
                FillColor = Plot.Colour(index),
                BaseValue = foot,
                BaseLine = foot,
            };
            bars.Items.AddRange(shown[index].Select(bar => new BarItem(bar.Value, bar.Category)));
            plot.Model.Series.Add(bars);
        }

        plot.Model.Axes.Add(Categories(chart.Categories, AxisPosition.Left));
        OxyPlot.Axes.Axis axis = plot.Add(chart.Value, AxisPosition.Bottom, values);
        axis.MinimumPadding = values.Any(value => value < 0) ? axis.MinimumPadding : 0;
        plot.Height = Math.Max(200, 120 + chart.Categories.Count * (12 + 10 * chart.Samples.Count));
        if (chart.Samples.Count > 1)
            plot.AddLegend();
    }

    private static void Draw(Histogram chart, Plot plot)
    {
        (double Value, double Weight)[][] shown =
        [
            .. chart.Samples.Select(sample =>
                sample
                    .Values.Zip(sample.Weights ?? [.. sample.Values.Select(_ => 1.0)])
                    .Where(entry => plot.Shows(chart.Value, entry.First))
                    .ToArray()
            ),
        ];
        double[] values = [.. shown.SelectMany(sample => sample).Select(entry => entry.Value)];
        var bins = new Bins(values, chart.Value.IsLogarithmic, most: 40);
        foreach ((int index, Sample sample) in chart.Samples.Index())
        {
            double total = shown[index].Sum(entry => entry.Weight);
            var bars = new RectangleBarSeries
            {
                Title = Plot.Text(sample.Name, 60),
                FillColor = OxyColor.FromAColor((byte)(chart.Samples.Count > 1 ? 110 : 200), Plot.Colour(index)),
                StrokeColor = Plot.Colour(index),
            };
            foreach (
                IGrouping<long, (double Value, double Weight)> bin in shown[index]
                    .Where(entry => entry.Weight > 0)
                    .GroupBy(entry => bins.Of(entry.Value))
            )
            {
                bars.Items.Add(
                    new RectangleBarItem(
                        bins.Edge(bin.Key),
                        0,
                        bins.Edge(bin.Key + 1),
                        100 * bin.Sum(entry => entry.Weight) / total
                    )
                );
            }

            plot.Model.Series.Add(bars);
        }

        plot.Add(chart.Value, AxisPosition.Bottom, values);
        plot.Add(
            new Axis(chart.Samples.Any(sample => sample.Weights is not null) ? "Probability (%)" : "Share (%)"),
            AxisPosition.Left,
            [0.5]
        ).Minimum = 0;
        if (chart.Samples.Count > 1)
            plot.AddLegend();
    }

    private static void Draw(BoxPlot chart, Plot plot)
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
        double[][] shown =
        [
            .. chart.Samples.Select(sample =>
                sample.Values.Where(value => plot.Shows(chart.Value, value)).Order().ToArray()
            ),
        ];
        foreach ((int index, double[] sorted) in shown.Index().Where(sample => sample.Item.Length > 0))
        {
            double Quantile(double share) =>
                (sorted.Length - 1) * share is double at
                    ? double.Lerp(sorted[(int)at], sorted[(int)Math.Ceiling(at)], at % 1)
                    : 0;
            (double lower, double upper) = (Quantile(0.25), Quantile(0.75));
            double[] within =
            [
                .. sorted
                    .Where(value => value >= lower - 1.5 * (upper - lower) && value <= upper + 1.5 * (upper - lower))
                    .DefaultIfEmpty(lower),
            ];
            boxes.Items.Add(
                new BoxPlotItem(
                    index,
                    Math.Min(within[0], lower),
                    lower,
                    Quantile(0.5),
                    upper,
                    Math.Max(within[^1], upper)
                )
                {
                    Outliers = [.. sorted.Where(value => value < within[0] || value > within[^1]).Distinct()],
                }
            );
        }

        plot.Model.Series.Add(boxes);
        CategoryAxis names = Categories([.. chart.Samples.Select(sample => sample.Name)], AxisPosition.Bottom);
        (names.Minimum, names.Maximum) = (-0.5, Math.Max(chart.Samples.Count, 1) - 0.5);
        names.Angle = names.Labels.Any(label => label.Length * names.Labels.Count > 80) ? -35 : 0;
        plot.Model.Axes.Add(names);

        // The library fits the axis to the whiskers alone.
        double[] values = [.. shown.SelectMany(sample => sample)];
        var extremes = new LineSeries { LineStyle = LineStyle.None };
        extremes.Points.AddRange(
            values.Length > 0 ? [new DataPoint(0, values.Min()), new DataPoint(0, values.Max())] : []
        );
        plot.Model.Series.Add(extremes);
        plot.Add(chart.Value, AxisPosition.Left, values);
    }

    private static void Draw(TwoWayHistogram chart, Plot plot)
    {
        ChartPoint[] points =
        [
            .. chart.Points.Where(point => plot.Shows(chart.X, point.X) && plot.Shows(chart.Y, point.Y)),
        ];
        Bins across = new([.. points.Select(point => point.X)], chart.X.IsLogarithmic, most: 24),
            up = new([.. points.Select(point => point.Y)], chart.Y.IsLogarithmic, most: 18);
        var cells = new RectangleSeries();
        cells.Items.AddRange(
            points
                .CountBy(point => (X: across.Of(point.X), Y: up.Of(point.Y)))
                .Select(cell => new RectangleItem(
                    across.Edge(cell.Key.X),
                    across.Edge(cell.Key.X + 1),
                    up.Edge(cell.Key.Y),
                    up.Edge(cell.Key.Y + 1),
                    cell.Value
                ))
        );
        plot.Add(chart.X, AxisPosition.Bottom, points.Select(point => point.X));
        plot.Add(chart.Y, AxisPosition.Left, points.Select(point => point.Y));
        if (points.Length == 0)
            return;
        plot.Model.Series.Add(cells);
        OxyPalette shades = OxyPalette.Interpolate(
            32,
            OxyColor.Parse("#C6DBEF"),
            OxyColor.Parse("#4292C6"),
            OxyColor.Parse("#08204B")
        );
        plot.Model.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Title = "Count",
                Palette = shades,
                Minimum = 0,
                MinimumMajorStep = 1,
                MinimumMinorStep = 1,
                MinorTickSize = 0,
            }
        );
    }

    private static CategoryAxis Categories(IReadOnlyList<string> names, AxisPosition position)
    {
        bool fromTop = position == AxisPosition.Left;
        var axis = new CategoryAxis
        {
            Position = position,
            StartPosition = fromTop ? 1 : 0,
            EndPosition = fromTop ? 0 : 1,
            TickStyle = TickStyle.None,
            GapWidth = 0.4,
        };
        axis.Labels.AddRange(names.Select(name => Plot.Text(name, 40)));
        return axis;
    }
}
