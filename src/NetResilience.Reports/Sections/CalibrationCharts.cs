using NetResilience.Analyses.Calibration;
using NetResilience.Reports.Charts;

namespace NetResilience.Reports.Sections;

/// <summary>The charts of <see cref="CalibrationReport"/>.</summary>
internal static class CalibrationCharts
{
    private const int MostPoints = 2000;

    /// <param name="original">The parameters that generated the observations, by link, if they are known.</param>
    public static Chart Parameters(CalibrationResult result, string symbol, double[]? original)
    {
        IEnumerable<int> links = Enumerable.Range(0, result.Estimates.Length);
        int[] shown = Thin([.. links.OrderBy(link => result.Estimates[link].Value)]);
        Series Ranked(string name, Func<int, double> value, SeriesStyle style)
        {
            ChartPoint Point(int link, int rank) =>
                new(rank + 1, value(link)) { Label = $"link {result.Calibrated.Id(link)}" };
            bool IsKnown(ChartPoint _, int rank) =>
                style != SeriesStyle.Steps || result.Estimates[shown[rank]].HasRange;

            return new Series(name, [.. shown.Select(Point).Where(IsKnown)], style);
        }

        List<Series> series =
        [
            Ranked("Estimate", link => result.Estimates[link].Value, SeriesStyle.Points),
            Ranked("Least that fits", link => result.Estimates[link].Low, SeriesStyle.Steps),
            Ranked("Greatest that fits", link => result.Estimates[link].High, SeriesStyle.Steps),
        ];
        if (original is not null)
            series.Add(Ranked("Original", link => original[link], SeriesStyle.HollowPoints));
        return new XyChart(
            "parameters",
            "The estimates and their ranges",
            new Axis("Links, by their estimate"),
            new Axis(symbol),
            series.FindAll(one => one.Points.Count > 0)
        );
    }

    public static Chart Flows(CalibrationResult result)
    {
        static IEnumerable<ChartPoint> Points(FittedObservation fitted) =>
            fitted.Observation.Flows.Zip(fitted.Flows, (counted, solved) => new ChartPoint(counted, solved));
        ChartPoint[] points = [.. result.Observations.SelectMany(Points).Where(point => point.X + point.Y > 0)];
        int stride = Stride(points.Length);
        string thinning = stride > 1 ? $" One in {stride} of the counts is shown." : "";
        return new XyChart(
            "flows",
            "Counted and calibrated flows",
            new Axis("Counted"),
            new Axis("At the calibrated equilibrium"),
            [new Series("Links of the observations", Thin(points), SeriesStyle.Points)]
        )
        {
            Caption = $"A perfect fit lies on the diagonal.{thinning}",
        };
    }

    private static int Stride(int count) => 1 + count / MostPoints;

    private static T[] Thin<T>(T[] all) => [.. all.Where((_, index) => index % Stride(all.Length) == 0)];
}
