using System.Globalization;
using System.Net;
using System.Text;
using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace NetResilience.Reports.Charts;

/// <summary>
/// A chart being drawn, in the style that all share. OxyPlot needs no font or native library, so the SVG is the same
/// on every system.
/// </summary>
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

    private readonly List<PointerTarget> _pointerTargets = [];
    private int _leftOut;

    public Plot(string title) =>
        Model = new PlotModel
        {
            Title = SafeText(title),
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

    public static OxyColor Colour(int index) => OxyColor.Parse(Palette[index % Palette.Length]);

    public static string LegendText(string name) => SafeText(name, longest: 60);

    /// <summary>The items whose value the axis can show. The subtitle says how many others there were.</summary>
    public T[] KeepDrawable<T>(Axis axis, IEnumerable<T> items, Func<T, double> value)
    {
        T[] all = [.. items];
        T[] kept = Array.FindAll(all, item => CanShow(axis, value(item)));
        _leftOut += all.Length - kept.Length;
        return kept;
    }

    /// <summary>The points that both axes can show. The subtitle says how many others there were.</summary>
    public ChartPoint[] KeepDrawable(Axis x, Axis y, IEnumerable<ChartPoint> points)
    {
        ChartPoint[] withinX = KeepDrawable(x, points, point => point.X);
        return KeepDrawable(y, withinX, point => point.Y);
    }

    /// <summary>Lets a point of the series show its label, and select its map state if it has one.</summary>
    public void AddPointerTarget(XYAxisSeries series, ChartPoint point) =>
        _pointerTargets.Add(new PointerTarget(series, point));

    /// <param name="values">What the axis will show, to choose its ticks by.</param>
    public OxyPlot.Axes.Axis AddAxis(Axis axis, AxisPosition position, IEnumerable<double> values)
    {
        OxyPlot.Axes.Axis added = axis.IsLogarithmic ? new LogarithmicAxis() : new LinearAxis();
        added.Position = position;
        added.Title = SafeText(axis.Title);
        added.AxisTitleDistance = 10;
        added.MinimumPadding = 0.04;
        added.MaximumPadding = 0.04;
        added.MajorGridlineStyle = LineStyle.Solid;
        added.MajorGridlineColor = OxyColor.Parse("#E8ECEF");
        added.TicklineColor = OxyColor.Parse("#B8C0C8");
        added.MinorTickSize = 0;
        added.IntervalLength = position == AxisPosition.Bottom ? 80 : 45;
        added.LabelFormatter = value => TickLabel(value, axis.IsLogarithmic ? value : added.ActualMajorStep);
        if (!axis.IsLogarithmic)
            LimitResolution(added, values);
        Model.Axes.Add(added);
        return added;
    }

    /// <summary>On the left, the first name is at the top.</summary>
    public CategoryAxis AddCategoryAxis(IEnumerable<string> names, AxisPosition position)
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
        axis.Labels.AddRange(names.Select(name => SafeText(name, longest: 40)));
        Model.Axes.Add(axis);
        return axis;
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
            string values = _leftOut > 1 ? "values" : "value";
            Model.Subtitle = $"{_leftOut} {values} that the axes cannot show left out";
            Model.SubtitleFontSize = 11;
        }

        string exported = SvgExporter.ExportToString(Model, Width, Height, isDocument: false, new TextMeasurer());

        // A chart that fails must not cost a finished analysis its results.
        if (Model.GetLastPlotException() is { } fault)
            return new Plot($"{Model.Title} cannot be drawn: {fault.Message}").ToSvg(id);

        // Targets that select a map come last, so that no other lies over them.
        IEnumerable<string> targets = _pointerTargets
            .OrderBy(target => target.Point.MapState is not null)
            .Select(Circle);
        return StartTag() + Content(exported, id) + string.Concat(targets) + "</svg>";
    }

    private static bool CanShow(Axis axis, double value) =>
        double.IsFinite(value) && (!axis.IsLogarithmic || value > 0);

    // Whole numbers get whole ticks, and values that differ only by rounding are drawn as equal.
    private static void LimitResolution(OxyPlot.Axes.Axis axis, IEnumerable<double> values)
    {
        if (values.All(double.IsInteger))
        {
            axis.MinimumMajorStep = 1;
            axis.MinimumMinorStep = 1;
        }

        axis.MinimumRange = 1e-6 * values.Select(Math.Abs).DefaultIfEmpty(0).Max();
    }

    // Text that XML can hold, and in which OxyPlot finds no superscript or subscript.
    private static string SafeText(string text, int longest = 110)
    {
        Rune[] runes = [.. text.EnumerateRunes()];
        string safe = string.Concat(runes.Take(longest).Select(SafeCharacter));
        if (runes.Length > longest)
            safe += "…";
        return safe.Replace("^{", "^\u200B{").Replace("_{", "_\u200B{");
    }

    private static string SafeCharacter(Rune rune)
    {
        bool isUnsafe = rune.IsBmp && (char.IsControl((char)rune.Value) || !XmlConvert.IsXmlChar((char)rune.Value));
        return isUnsafe ? "\uFFFD" : rune.ToString();
    }

    // As many digits as tell one tick from the next.
    private static string TickLabel(double value, double step)
    {
        if (Math.Abs(value) < 1e-6 * step)
            return "0";
        if (Math.Abs(value) is >= 1e13 or < 1e-4)
            return value.ToString("0.#####e+0", CultureInfo.InvariantCulture);
        (double unit, string suffix) = step switch
        {
            >= 1e8 => (1e9, " G"),
            >= 1e5 => (1e6, " M"),
            _ => (1, ""),
        };
        return (value / unit).ToString("#,0.##########", CultureInfo.InvariantCulture) + suffix;
    }

    // What is inside the exported svg element, with the prefix before each id.
    private static string Content(string exported, string idPrefix)
    {
        int startTag = exported.IndexOf("<svg", StringComparison.Ordinal);
        int start = exported.IndexOf('>', startTag) + 1;
        int end = exported.LastIndexOf("</svg>", StringComparison.Ordinal);
        return exported[start..end]
            .ReplaceLineEndings("\n")
            .Replace("<clipPath id=\"", $"<clipPath id=\"{idPrefix}-")
            .Replace("clip-path=\"url(#", $"clip-path=\"url(#{idPrefix}-");
    }

    private static string Circle(PointerTarget target)
    {
        ChartPoint point = target.Point;
        ScreenPoint centre = target.Series.Transform(new DataPoint(point.X, point.Y));
        string place = string.Create(CultureInfo.InvariantCulture, $"cx=\"{centre.X:0.##}\" cy=\"{centre.Y:0.##}\"");
        string selects = point.MapState is { } state ? $" data-state=\"{state}\" tabindex=\"0\"" : "";
        string label = point.Label ?? $"{Names.Figure(point.X)}, {Names.Figure(point.Y)}";
        string title = WebUtility.HtmlEncode(SafeText(label, longest: 400));
        return $"""<circle {place} r="8" fill="none" pointer-events="all"{selects}><title>{title}</title></circle>""";
    }

    private string StartTag()
    {
        string size = string.Create(
            CultureInfo.InvariantCulture,
            $"width=\"{Width}\" height=\"{Height}\" viewBox=\"0 0 {Width} {Height}\""
        );
        string label = WebUtility.HtmlEncode(Model.Title);
        return $"""<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" aria-label="{label}">""";
    }

    private sealed record PointerTarget(XYAxisSeries Series, ChartPoint Point);
}
