using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Formats.Gmns;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetResilience.Reports.Documents;
using NetResilience.Reports.Maps;
using NetResilience.Reports.Page;

namespace NetResilience.Reports.Output;

/// <summary>Lays a report out as files.</summary>
public static class ResultFiles
{
    public const string ResultName = "result.json";

    /// <summary>Rises only if a field changes its meaning; new fields do not count.</summary>
    public const int FormatVersion = 1;

    /// <param name="run">All that may differ between two equal runs: times, hosts, paths.</param>
    public static string ResultJson(string command, Report report, JsonObject run)
    {
        var header = new ResultHeader
        {
            FormatVersion = FormatVersion,
            Command = command,
            Status = Names.Of(report.Status),
            Notice = report.Notice,
            LowerBound = report.LowerBound,
            UpperBound = report.UpperBound,
        };
        JsonObject result = header.Serialize();
        foreach ((string name, JsonNode? value) in report.Fields)
            result.Add(name, value?.DeepClone());
        result["units"] = new JsonObject { ["time"] = report.TimeUnit?.Symbol() };
        result["warnings"] = Json.List(report.Warnings, warning => warning);
        result["run"] = run.DeepClone();
        return Json.Text(result);
    }

    /// <summary><c>result.json</c> comes last, so that a folder which has it is complete.</summary>
    public static IReadOnlyList<OutputFile> Of(Report report, string resultJson)
    {
        var document = ReportDocument.Of(report);
        byte[] stored = StoredReport.Encode(document);

        List<OutputFile> files = [.. report.Tables.Select(CsvFile), .. report.Files];
        if (report.Map is { } map && HasCoordinates(map.Network))
            files.Add(new OutputFile(LinksGeoJson.FileName, stream => LinksGeoJson.Write(map, stream)));
        files.Add(new OutputFile(StoredReport.FileName, stream => stream.Write(stored)));
        files.AddRange(Draw(document));
        files.Add(TextFile(ResultName, resultJson));
        return files.AsReadOnly();
    }

    /// <summary>The charts and then <c>report.html</c>, drawn again from a folder's <c>report.json</c>.</summary>
    /// <exception cref="InputException">That file is missing, damaged, or from a later release.</exception>
    public static IReadOnlyList<OutputFile> Redraw(string folder)
    {
        string path = Path.Combine(folder, StoredReport.FileName);
        if (!File.Exists(path))
        {
            string reason = Directory.Exists(folder)
                ? $"the folder has no {StoredReport.FileName}, so it holds no finished analysis"
                : "no such folder";
            throw new InputException(folder, null, reason);
        }

        try
        {
            return Draw(StoredReport.Read(path));
        }
        catch (Exception fault) when (MeansUnreadable(fault))
        {
            int? line = (int?)(fault as JsonException)?.LineNumber + 1;
            throw new InputException(path, line, $"not a readable report: {fault.Message}");
        }
    }

    internal static void WriteCsv(ResultTable table, TextWriter writer)
    {
        CsvLine.Write(writer, [.. table.Columns]);
        foreach (Cell[] row in table.Rows)
            CsvLine.Write(writer, Array.ConvertAll(row, cell => cell.ToString()));
    }

    private static bool HasCoordinates(Network network) => network.Links.Any(link => network.Course(link).Count > 0);

    private static bool MeansUnreadable(Exception fault) =>
        fault
            is JsonException
                or KeyNotFoundException
                or InvalidOperationException
                or FormatException
                or ArgumentException
                or InvalidDataException
                or IOException
                or UnauthorizedAccessException;

    private static OutputFile[] Draw(ReportDocument report) =>
        [.. ReportPage.Render(report).Select(file => TextFile(file.Name, file.Text))];

    private static OutputFile CsvFile(ResultTable table) =>
        OutputFile.OfText($"{table.Name}.csv", writer => WriteCsv(table, writer));

    private static OutputFile TextFile(string name, string text) =>
        OutputFile.OfText(name, writer => writer.Write(text));
}
