using System.Text;
using System.Text.Json;
using NetResilience.Reports.Charts;
using static NetResilience.Reports.Page.Html;

namespace NetResilience.Reports.Page;

/// <summary>Draws <c>report.html</c>, one file that needs no network, from the content of <c>report.json</c>.</summary>
internal static class ReportPage
{
    public const string FileName = "report.html";
    private const int LongestUnwrapped = 50;

    /// <summary>The charts, and then the page.</summary>
    public static List<(string Name, string Text)> Render(JsonElement report)
    {
        string script =
            $"(() => {{\n'use strict';\n{Resource("layout.js")}{Resource("scene.js")}{Resource("colours.js")}{Resource("drawing.js")}{Resource("controls.js")}}})();";
        var files = new List<(string, string)>();
        StringBuilder page = Begin(report.Text("headline"), script);
        WriteAnswer(report, page);
        string[] Tables(bool areAnswers) =>
            report.List("tables", table => IsAnswer(table) == areAnswers ? Table(table) : "");
        page.AppendJoin("", Tables(areAnswers: true));
        JsonElement? map = report.Member("map");
        if (map is not null)
            page.Append(Resource("map.html"));
        if (report.Member("charts")?.GetArrayLength() > 0)
            WriteCharts(report.List("charts", ChartJson.Read), page, files);
        page.AppendJoin("", Tables(areAnswers: false));
        page.Append(
            "<footer>Made by NetResilience. Every figure is in result.json and the CSV files of this page's folder.</footer>\n"
        );
        if (map is { } data)
        {
            page.Append("<script type=\"application/json\" id=\"map-data\">")
                .Append(data.GetRawText().Replace("<", "\\u003C"))
                .Append("</script>\n<script>")
                .Append(script)
                .Append("</script>\n");
        }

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
            string other => ("open", other, ""),
        };

    private static void WriteAnswer(JsonElement report, StringBuilder page)
    {
        (string style, string badge, string meaning) = BadgeOf(report.Text("status"));
        string Bound(string name, string words) =>
            report.Member(name) is { } bound ? $" {words} {Names.Figure(bound.GetDouble())}." : "";
        page.Append("<header>\n")
            .Append(Element("h1", report.Text("headline")))
            .Append("\n<p id=\"status\">")
            .Append(Element("b", badge, style))
            .Append(' ')
            .Append(meaning)
            .Append(Bound("lower_bound", "Lower bound"))
            .Append(Bound("upper_bound", "Upper bound"))
            .Append("</p>\n");
        foreach (string detail in report.Texts("details"))
            page.Append(Element("p", detail)).Append('\n');
        foreach (string warning in report.Texts("warnings"))
            page.Append(Element("p", $"Warning: {warning}.", "warning")).Append('\n');
        if (report.Member("notice") is { } notice)
            page.Append(Element("p", notice.GetString()!, "notice")).Append('\n');
        page.Append("</header>\n");
    }

    private static void WriteCharts(Chart[] charts, StringBuilder page, List<(string, string)> files)
    {
        page.Append("<section id=\"charts\">\n");
        for (int index = 0; index < charts.Length; index++)
        {
            string svg = ChartDrawing.Svg(charts[index], $"chart{index}");
            string name =
                $"{string.Concat(charts[index].Name.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_'))}.svg";
            files.Add((name, $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{svg}\n"));
            page.Append("<figure>")
                .Append(svg)
                .Append(Element("figcaption", $"{charts[index].Caption} Saved as {name}.".TrimStart()))
                .Append("</figure>\n");
        }

        page.Append("</section>\n");
    }

    private static bool IsAnswer(JsonElement table) => table.Member("is_answer")?.GetBoolean() == true;

    // Among many columns a browser would squeeze a long text, such as a plan, to a word a line.
    private static string TableCell(string text) => Element("td", text, text.Length > LongestUnwrapped ? "long" : null);

    private static string Table(JsonElement table)
    {
        int count = table.GetProperty("row_count").GetInt32();
        if (count == 0)
            return "";
        JsonElement rows = table.GetProperty("rows");
        string extent =
            rows.GetArrayLength() < count ? $"the first {rows.GetArrayLength()} of {Names.Figure(count)} rows"
            : count == 1 ? "1 row"
            : $"{count} rows";
        var html = new StringBuilder(
            $"<details open><summary>{Element("b", $"{table.Text("name")}.csv")} {extent}</summary><div class=\"rows{(IsAnswer(table) ? " answer" : "")}\" tabindex=\"0\"><table>\n<thead><tr>"
        );
        foreach (string column in table.Texts("columns"))
            html.Append(Element("th", column.Replace('_', ' ')));
        html.Append("</tr></thead>\n");
        foreach (JsonElement row in rows.EnumerateArray())
        {
            html.Append("<tr>");
            foreach (JsonElement cell in row.EnumerateArray())
            {
                html.Append(
                    TableCell(
                        cell.ValueKind == JsonValueKind.Number ? Names.Figure(cell.GetDouble()) : cell.GetString() ?? ""
                    )
                );
            }

            html.Append("</tr>\n");
        }

        return html.Append("</table></div></details>\n").ToString();
    }
}
