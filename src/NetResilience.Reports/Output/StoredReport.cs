using System.Text.Json;
using NetResilience.Reports.Charts;
using NetResilience.Reports.Maps;

namespace NetResilience.Reports.Output;

/// <summary>
/// <c>report.json</c>: all that the page shows, as data. Every page is drawn from these bytes, so a rebuilt
/// one is the same. Members may be added, and readers pass over those that they do not know.
/// </summary>
internal static class StoredReport
{
    public const string FileName = "report.json";

    /// <summary>Rises only if a member changes its meaning.</summary>
    public const int FormatVersion = 1;

    private const int RowsKept = 200;

    public static byte[] Encode(Report report)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteNumber("format_version", FormatVersion);
            json.WriteString("status", Names.Of(report.Status));
            json.WriteString("headline", report.Headline);
            json.WriteString("notice", report.Notice ?? report.Map?.Network.Info.Notice);
            json.Number("lower_bound", report.LowerBound ?? double.NaN);
            json.Number("upper_bound", report.UpperBound ?? double.NaN);
            json.Texts("details", report.Details);
            json.Texts("warnings", report.Warnings);
            json.Objects("charts", report.Charts, chart => ChartJson.Write(chart, json));
            json.Objects("tables", report.Tables, table => Write(table, json));
            if (report.Map is { } map)
                MapJson.Write(map, json);
            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    /// <summary>From the start of a folder's file, whose map may be megabytes. Null if it cannot be read.</summary>
    public static string? ReadHeadline(string folder)
    {
        try
        {
            using FileStream file = File.OpenRead(Path.Combine(folder, FileName));
            byte[] start = new byte[Math.Min(file.Length, 1 << 16)];
            file.ReadExactly(start);
            var json = new Utf8JsonReader(start, isFinalBlock: false, state: default);
            while (json.Read())
            {
                if (json.TokenType == JsonTokenType.PropertyName && json.ValueTextEquals("headline") && json.Read())
                    return json.GetString();
            }

            return null;
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static void Write(ResultTable table, Utf8JsonWriter json)
    {
        json.WriteString("name", table.Name);
        if (table.IsAnswer)
            json.WriteBoolean("is_answer", true);
        json.Texts("columns", table.Columns);
        json.WriteStartArray("rows");
        foreach (Cell[] row in table.Rows.Take(RowsKept))
        {
            json.WriteStartArray();
            foreach (Cell cell in row)
            {
                if (cell.Text is { } text)
                    json.WriteStringValue(text);
                else
                    json.Number(cell.Number ?? double.NaN);
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteNumber("row_count", table.Rows.Count());
    }
}
