using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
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
        var result = new JsonObject
        {
            ["format_version"] = FormatVersion,
            ["command"] = command,
            ["status"] = Names.Of(report.Status),
        };
        if (report.Notice is { } notice)
            result["notice"] = notice;
        if (report.LowerBound is { } lower)
            result["lower_bound"] = lower;
        if (report.UpperBound is { } upper)
            result["upper_bound"] = upper;
        foreach ((string name, JsonNode? value) in report.Fields)
            result.Add(name, value?.DeepClone());
        result["warnings"] = Json.List(report.Warnings, warning => warning);
        result["run"] = run.DeepClone();
        return Json.Text(result);
    }

    /// <summary><c>result.json</c> comes last, so that a folder which has it is complete.</summary>
    public static IReadOnlyList<OutputFile> Of(Report report, string resultJson)
    {
        byte[] stored = StoredReport.Encode(report);
        return
        [
            .. report.Tables.Select(table => OutputFile.OfText($"{table.Name}.csv", writer => WriteCsv(table, writer))),
            .. report.Files,
            .. report.Map is { } map && map.Network.Links.Any(link => map.Network.Course(link).Count > 0)
                ? [new OutputFile(LinksGeoJson.FileName, stream => LinksGeoJson.Write(map, stream))]
                : (OutputFile[])[],
            new OutputFile(StoredReport.FileName, stream => stream.Write(stored)),
            .. Draw(stored),
            OutputFile.OfText(ResultName, writer => writer.Write(resultJson)),
        ];
    }

    /// <summary><c>report.html</c>, last, and its charts, drawn again from a folder's <c>report.json</c>.</summary>
    /// <exception cref="InputException">That file is missing, damaged, or from a later release.</exception>
    public static IReadOnlyList<OutputFile> Redraw(string folder)
    {
        string path = Path.Combine(folder, StoredReport.FileName);
        if (!File.Exists(path))
        {
            throw new InputException(
                folder,
                null,
                Directory.Exists(folder)
                    ? $"the folder has no {StoredReport.FileName}, so it holds no finished analysis"
                    : "no such folder"
            );
        }

        try
        {
            return new FileInfo(path).Length <= InputLimits.FileBytes
                ? Draw(File.ReadAllBytes(path))
                : throw new InvalidDataException("it is too large");
        }
        catch (Exception fault)
            when (fault
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
                        or InvalidDataException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            throw new InputException(
                path,
                (int?)(fault as JsonException)?.LineNumber + 1,
                $"not a readable report: {fault.Message}"
            );
        }
    }

    private static OutputFile[] Draw(byte[] stored)
    {
        using var document = JsonDocument.Parse(stored);
        return
            document.RootElement.GetProperty("format_version").GetInt32()
                is > StoredReport.FormatVersion
                    and int version
            ? throw new InvalidDataException(
                $"format version {version} is from a later release; this one reads up to {StoredReport.FormatVersion}"
            )
            :
            [
                .. ReportPage
                    .Render(document.RootElement)
                    .Select(file => OutputFile.OfText(file.Name, writer => writer.Write(file.Text))),
            ];
    }

    internal static void WriteCsv(ResultTable table, TextWriter writer)
    {
        CsvLine.Write(writer, [.. table.Columns]);
        foreach (Cell[] row in table.Rows)
            CsvLine.Write(writer, Array.ConvertAll(row, cell => cell.ToString()));
    }
}
