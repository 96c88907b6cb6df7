using System.Text;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Documents;
using static NetResilience.Reports.Documents.Members;
using static NetResilience.Reports.Page.Html;

namespace NetResilience.Reports.Page;

/// <summary>Draws <c>report.html</c>, one file that needs no network.</summary>
internal static class ReportPage
{
    public const string FileName = "report.html";

    private const string Footer =
        "<footer>Made by NetResilience. "
        + "Every figure is in result.json and the CSV files of this page's folder.</footer>\n";

    private static readonly string[] Scripts = ["layout.js", "scene.js", "colours.js", "drawing.js", "controls.js"];

    /// <summary>The files of the charts, and then the page.</summary>
    /// <exception cref="InvalidDataException">The report lacks a member that the page needs.</exception>
    public static List<(string Name, string Text)> Render(ReportDocument report)
    {
        string headline = Required(report.Headline, "headline");
        TableDocument[] tables = Items(report.Tables, "tables");
        ChartDocument[] charts = Items(report.Charts, "charts");
        string script = MapScript();
        var files = new List<(string, string)>();

        StringBuilder page = Begin(headline, script);
        WriteHeader(headline, report, page);
        WriteTables(tables.Where(table => table.IsAnswer == true), page);
        if (report.Map is not null)
            page.Append(Resource("map.html"));
        if (charts.Length > 0)
            WriteCharts(charts, page, files);
        WriteTables(tables.Where(table => table.IsAnswer != true), page);
        page.Append(Footer);
        if (report.Map is not null)
            WriteMapScripts(report.Map, script, page);
        page.Append("</body>\n</html>\n");

        files.Add((FileName, page.ToString()));
        return files;
    }

    public static (string Style, string Text, string Meaning) BadgeOf(string status) =>
        status switch
        {
            "optimal" => ("proven", "Proven", "The answer is optimal, to the accuracy of its equilibria."),
            "converged" => ("converged", "Converged", "The tolerance was reached."),
            "heuristic" => ("open", "Not proven", "This is the best that a heuristic search found."),
            "limit" => ("open", "Not proven", "The run stopped early; this is what it had by then."),
            _ => ("open", status, ""),
        };

    private static string MapScript()
    {
        string body = string.Concat(Array.ConvertAll(Scripts, Resource));
        return "(() => {\n'use strict';\n" + body + "})();";
    }

    private static void WriteHeader(string headline, ReportDocument report, StringBuilder page)
    {
        (string style, string badge, string meaning) = BadgeOf(Required(report.Status, "status"));
        page.Append("<header>\n").Append(Element("h1", headline));
        page.Append("\n<p id=\"status\">").Append(Element("b", badge, style)).Append(' ').Append(meaning);
        page.Append(Bound("Lower bound", report.LowerBound));
        page.Append(Bound("Upper bound", report.UpperBound));
        page.Append("</p>\n");
        foreach (string detail in Texts(report.Details))
            page.Append(Element("p", detail)).Append('\n');
        foreach (string warning in Texts(report.Warnings))
            page.Append(Element("p", $"Warning: {warning}.", "warning")).Append('\n');
        if (report.Notice is { } notice)
            page.Append(Element("p", notice, "notice")).Append('\n');
        page.Append("</header>\n");
    }

    private static string Bound(string label, double? bound) =>
        bound is { } value ? $" {label} {Names.Figure(value)}." : "";

    private static void WriteTables(IEnumerable<TableDocument> tables, StringBuilder page)
    {
        foreach (TableDocument table in tables)
            HtmlTable.Write(table, page);
    }

    private static void WriteCharts(ChartDocument[] charts, StringBuilder page, List<(string, string)> files)
    {
        page.Append("<section id=\"charts\">\n");
        for (int index = 0; index < charts.Length; index++)
        {
            Chart chart = charts[index].ToChart();
            string svg = ChartDrawing.Svg(chart, $"chart{index}");
            string name = SvgFileName(chart);
            string caption = $"{chart.Caption} Saved as {name}.".TrimStart();
            files.Add((name, $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{svg}\n"));
            page.Append("<figure>").Append(svg).Append(Element("figcaption", caption)).Append("</figure>\n");
        }

        page.Append("</section>\n");
    }

    private static string SvgFileName(Chart chart)
    {
        static char Safe(char letter) => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_';
        return string.Concat(chart.Name.Select(Safe)) + ".svg";
    }

    private static void WriteMapScripts(RawJson map, string script, StringBuilder page)
    {
        // With "<" escaped, no name in the data can end the script element.
        string data = map.Text.Replace("<", "\\u003C");
        page.Append("<script type=\"application/json\" id=\"map-data\">").Append(data).Append("</script>\n");
        page.Append("<script>").Append(script).Append("</script>\n");
    }
}
