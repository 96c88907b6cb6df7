using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Campaigns;

/// <summary>The part of a job's result that fits in one row.</summary>
/// <param name="Fields">In the order of <c>result.json</c>, which keeps the tables.</param>
internal sealed record JobAnswer(string Status, string? Headline, IReadOnlyList<KeyValuePair<string, Cell>> Fields)
{
    // What a spreadsheet's cell holds.
    private const int LongestCell = 32_000;

    public static JobAnswer Of(string folder, JsonObject result)
    {
        IEnumerable<KeyValuePair<string, Cell>> own = result
            .Where(field => field.Key is not ("format_version" or "command" or "status" or "warnings" or "run"))
            .SelectMany(field => Flatten(field.Key, field.Value));
        string warnings = string.Join("; ", result["warnings"] as JsonArray ?? []);
        JsonObject run = result["run"] as JsonObject ?? [];
        return new JobAnswer(
            result["status"]!.ToString(),
            StoredReport.ReadHeadline(folder),
            [
                .. own,
                new("warnings", warnings.Length > 0 ? warnings : null),
                .. Flatten("solve_seconds", run["solve_seconds"]),
                .. Flatten("version", run["version"]),
            ]
        );
    }

    // A member of a record gets a column. A list of ids, or values by link id, make one cell.
    private static IEnumerable<KeyValuePair<string, Cell>> Flatten(string name, JsonNode? node) =>
        node switch
        {
            JsonValue value =>
            [
                new(
                    name,
                    value.GetValueKind() == JsonValueKind.Number ? (Cell)value.GetValue<double>() : value.ToString()
                ),
            ],
            JsonArray { Count: > 0 } list when list.All(item => item is JsonValue) =>
            [
                new(name, Joined(list.Select(item => item!.ToString()))),
            ],
            JsonObject record
                when record.All(member => member.Key.All(letter => char.IsAsciiLetterLower(letter) || letter == '_')) =>
                record.SelectMany(member => Flatten($"{name}.{member.Key}", member.Value)),
            JsonObject byLink when byLink.All(member => member.Value is JsonValue) =>
            [
                new(name, Joined(byLink.Select(member => $"{member.Key}={member.Value}"))),
            ],
            _ => [],
        };

    private static string Joined(IEnumerable<string> items) =>
        string.Join("; ", items) is { Length: <= LongestCell } text ? text : $"see {ResultFiles.ResultName}";
}
