using System.Globalization;
using System.Net;
using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace NetResilience.Reports.Charts;

/// <summary>A chart being drawn, in the style that all share. OxyPlot needs no font or native library, so the SVG is the same everywhere.</summary>
internal sealed class Plot
{
    private const double Width = 640;

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#333333",
    ];

    private int _leftOut;

    public Plot(string title) =>
        Model = new PlotModel
        {
            Title = Text(title),
            TitleFontSize = 14,
            ClipTitle = false,
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            DefaultFont = "Arial",
            DefaultFontSize = 12,
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            PlotAreaBorderColor = OxyColor.Parse("#B8C0C8"),
            Padding = new OxyThickness(8, 10, 26, 8),
        };

    public PlotModel Model { get; }

    public double Height { get; set; } = 400;

    /// <summary>The points that answer to the pointer, each with the series that places it.</summary>
    public List<(OxyPlot.Series.XYAxisSeries Series, ChartPoint Point)> Targets { get; } = [];

    public static OxyColor Colour(int index) => OxyColor.Parse(Palette[index % Palette.Length]);

    /// <summary>Text that XML can hold and that OxyPlot will not take for a formula.</summary>
    public static string Text(string text, int longest = 110)
    {
        text =
            string.Concat(
                text.EnumerateRunes()
                    .Take(longest)
                    .Select(rune =>
                        rune.IsBmp && (char.IsControl((char)rune.Value) || !XmlConvert.IsXmlChar((char)rune.Value))
                            ? "\uFFFD"
                            : rune.ToString()
                    )
            ) + (text.EnumerateRunes().Count() > longest ? "…" : "");
        return text.Replace("^{", "^\u200B{").Replace("_{", "_\u200B{");
    }

    /// <summary>True if the axis can show the value. The chart counts those that it cannot.</summary>
    public bool Shows(Axis axis, double value)
    {
        bool shows = double.IsFinite(value) && (!axis.IsLogarithmic || value > 0);
        _leftOut += shows ? 0 : 1;
        return shows;
    }

    /// <param name="values">What the axis will show, to choose its ticks by.</param>
    public OxyPlot.Axes.Axis Add(Axis axis, AxisPosition position, IEnumerable<double> values)
    {
        OxyPlot.Axes.Axis added = axis.IsLogarithmic ? new LogarithmicAxis() : new LinearAxis();
        (added.Position, added.Title, added.MinimumPadding, added.MaximumPadding) = (
            position,
            Text(axis.Title),
            0.04,
            0.04
        );
        (added.MajorGridlineStyle, added.MajorGridlineColor, added.TicklineColor) = (
            LineStyle.Solid,
            OxyColor.Parse("#E8ECEF"),
            OxyColor.Parse("#B8C0C8")
        );
        (added.MinorTickSize, added.AxisTitleDistance, added.IntervalLength) = (
            0,
            10,
            position == AxisPosition.Bottom ? 80 : 45
        );
        added.LabelFormatter = value => Tick(value, axis.IsLogarithmic ? value : added.ActualMajorStep);
        if (!axis.IsLogarithmic && values.All(double.IsInteger))
            added.MinimumMajorStep = added.MinimumMinorStep = 1;

        // Values that differ only by rounding are drawn as equal.
        if (!axis.IsLogarithmic)
            added.MinimumRange = 1e-6 * values.Select(Math.Abs).DefaultIfEmpty(0).Max();
        Model.Axes.Add(added);
        return added;
    }

    public void AddLegend() =>
        Model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendSymbolLength = 24,
            }
        );

    /// <summary>An <c>svg</c> element that can be a file or part of a page.</summary>
    /// <param name="id">Keeps the element's ids apart from those of other charts on the page.</param>
    public string ToSvg(string id)
    {
        if (_leftOut > 0)
        {
            (Model.Subtitle, Model.SubtitleFontSize) = (
                $"{_leftOut} value{(_leftOut > 1 ? "s" : "")} that the axes cannot show left out",
                11
            );
        }

        string drawing = SvgExporter.ExportToString(Model, Width, Height, isDocument: false, new TextRuler());

        // A chart must not cost a finished analysis its results.
        if (Model.GetLastPlotException() is { } fault)
            return new Plot($"{Model.Title} cannot be drawn: {fault.Message}").ToSvg(id);
        string body = drawing[
            (drawing.IndexOf('>', drawing.IndexOf("<svg", StringComparison.Ordinal)) + 1)..drawing.LastIndexOf(
                "</svg>",
                StringComparison.Ordinal
            )
        ]
            .ReplaceLineEndings("\n")
            .Replace("<clipPath id=\"", $"<clipPath id=\"{id}-")
            .Replace("clip-path=\"url(#", $"clip-path=\"url(#{id}-");
        return string.Create(
            CultureInfo.InvariantCulture,
            $"""<svg xmlns="http://www.w3.org/2000/svg" width="{Width}" height="{Height}" viewBox="0 0 {Width} {Height}" role="img" aria-label="{WebUtility.HtmlEncode(Model.Title)}">{body}{string.Concat(Targets.OrderBy(target => target.Point.MapState is not null).Select(Target))}</svg>"""
        );
    }

    // As many digits as tell one tick from the next.
    private static string Tick(double value, double step)
    {
        if (Math.Abs(value) < 1e-6 * step)
            return "0";
        (double unit, string suffix) =
            step >= 1e8 ? (1e9, " G")
            : step >= 1e5 ? (1e6, " M")
            : (1, "");
        return Math.Abs(value) is >= 1e13 or < 1e-4
            ? value.ToString("0.#####e+0", CultureInfo.InvariantCulture)
            : (value / unit).ToString("#,0.##########", CultureInfo.InvariantCulture) + suffix;
    }

    // Those that select a map are written last, so that no other lies over them.
    private static string Target((OxyPlot.Series.XYAxisSeries Series, ChartPoint Point) target)
    {
        (OxyPlot.Series.XYAxisSeries series, ChartPoint point) = target;
        ScreenPoint at = series.Transform(new DataPoint(point.X, point.Y));
        string selects = point.MapState is { } state ? $" data-state=\"{state}\" tabindex=\"0\"" : "";
        string label = WebUtility.HtmlEncode(
            Text(point.Label ?? $"{Names.Figure(point.X)}, {Names.Figure(point.Y)}", 400)
        );
        return string.Create(
            CultureInfo.InvariantCulture,
            $"""<circle cx="{at.X:0.##}" cy="{at.Y:0.##}" r="8" fill="none" pointer-events="all"{selects}><title>{label}</title></circle>"""
        );
    }
}
