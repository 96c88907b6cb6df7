using System.Text;
using System.Text.Json.Nodes;

namespace NetResilience.Reports.Output;

/// <summary>A file of an output folder, and how to write it.</summary>
public sealed record OutputFile(string Name, Action<Stream> Write)
{
    public static OutputFile OfText(string name, Action<TextWriter> write) => new(name, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), leaveOpen: true);
        write(writer);
    });
}

/// <summary>Lays a report out as files.</summary>
public static class ResultFiles
{
    public const string ResultName = "result.json";

    /// <summary>Rises only if a field changes its meaning; new fields do not count.</summary>
    public const int FormatVersion = 1;

    /// <param name="run">All that may differ between two equal runs: times, hosts, paths.</param>
    public static string ResultJson(string command, Report report, JsonObject run)
    {
        var result = new JsonObject { ["format_version"] = FormatVersion, ["command"] = command, ["status"] = Names.Of(report.Status) };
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
    public static IReadOnlyList<OutputFile> Of(Report report, string resultJson) =>
    [
        .. report.Tables.Select(table => OutputFile.OfText($"{table.Name}.csv", writer => CsvText.Write(table, writer))),
        OutputFile.OfText(ResultName, writer => writer.Write(resultJson)),
    ];
}
