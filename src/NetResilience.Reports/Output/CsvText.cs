using System.Buffers;
using System.Globalization;

namespace NetResilience.Reports.Output;

internal static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\n\r\t");

    public static void Write(ResultTable table, TextWriter writer)
    {
        writer.Write(string.Join(',', table.Columns.Select(Escape)) + "\n");
        foreach (Cell[] row in table.Rows)
            writer.Write(string.Join(',', row.Select(cell => cell.Text is { } text ? Escape(text) : cell.ToString())) + "\n");
    }

    // An apostrophe keeps a spreadsheet from running text as a formula. A negative id is only a number.
    private static string Escape(string text)
    {
        if (text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
