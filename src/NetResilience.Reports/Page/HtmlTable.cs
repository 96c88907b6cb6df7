using System.Text;
using NetResilience.Reports.Documents;
using static NetResilience.Reports.Documents.Members;
using static NetResilience.Reports.Page.Html;

namespace NetResilience.Reports.Page;

/// <summary>A table of <c>report.html</c>.</summary>
internal static class HtmlTable
{
    // A longer text gets a wide cell: among many columns, a browser would squeeze it to a word a line.
    private const int LongestShortText = 50;

    /// <summary>Writes nothing for a table without rows.</summary>
    public static void Write(TableDocument table, StringBuilder page)
    {
        if (table.RowCount == 0)
            return;
        RowDocument[] rows = Items(Required(table.Rows, "rows"), "rows");
        string title = Element("b", $"{Required(table.Name, "name")}.csv");
        string extent = Extent(rows.Length, table.RowCount);
        string style = table.IsAnswer == true ? "rows answer" : "rows";

        page.Append("<details open><summary>").Append(title).Append(' ').Append(extent).Append("</summary>");
        page.Append("<div class=\"").Append(style).Append("\" tabindex=\"0\"><table>\n<thead><tr>");
        foreach (string column in Texts(table.Columns))
            page.Append(Element("th", column.Replace('_', ' ')));
        page.Append("</tr></thead>\n");
        foreach (RowDocument row in rows)
            WriteRow(row, page);
        page.Append("</table></div></details>\n");
    }

    private static string Extent(int shown, int total)
    {
        if (shown < total)
            return $"the first {shown} of {Names.Figure(total)} rows";
        return total == 1 ? "1 row" : $"{total} rows";
    }

    private static void WriteRow(RowDocument row, StringBuilder page)
    {
        page.Append("<tr>");
        foreach (Cell cell in row.Cells)
        {
            string text = cell.Number is { } number ? Names.Figure(number) : cell.ToString();
            page.Append(Element("td", text, text.Length > LongestShortText ? "long" : null));
        }

        page.Append("</tr>\n");
    }
}
