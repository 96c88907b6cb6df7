using System.Text.Json;
using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Jobs.Running;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Campaigns;

/// <summary>The part of a job's result that fits in one row.</summary>
/// <param name="Fields">In the order of <c>result.json</c>, which keeps the tables.</param>
internal sealed record ResultRow(
    ResultStatus Status,
    string? Headline,
    IReadOnlyList<KeyValuePair<string, Cell>> Fields
)
{
    // What a spreadsheet's cell holds.
    private const int LongestCell = 32_000;

    public static ResultRow Of(string folder, StoredResult result)
    {
        var fields = new List<KeyValuePair<string, Cell>>();
        foreach ((string name, JsonNode? value) in result.Fields)
        {
            if (name is not ("format_version" or "command" or "status" or "warnings" or "run"))
                fields.AddRange(Flatten(name, value));
        }

        string warnings = string.Join("; ", result.Fields["warnings"] as JsonArray ?? []);
        fields.Add(new("warnings", warnings.Length > 0 ? warnings : null));
        JsonObject run = result.Fields["run"] as JsonObject ?? [];
        fields.AddRange(Flatten("solve_seconds", run["solve_seconds"]));
        fields.AddRange(Flatten("version", run["version"]));
        return new ResultRow(result.Status, StoredReport.ReadHeadline(folder), fields);
    }

    public Cell Field(string name) => Fields.FirstOrDefault(field => field.Key == name).Value;

    // A member of a record gets a column. A list of ids, or values by link id, make one cell.
    private static IEnumerable<KeyValuePair<string, Cell>> Flatten(string name, JsonNode? node) =>
        node switch
        {
            JsonValue number when number.GetValueKind() == JsonValueKind.Number =>
            [
                new(name, number.GetValue<double>()),
            ],
            JsonValue value => [new(name, value.ToString())],
            JsonArray { Count: > 0 } list when list.All(item => item is JsonValue) => [new(name, Joined(list))],
            JsonObject record when IsRecord(record) => record.SelectMany(member =>
                Flatten($"{name}.{member.Key}", member.Value)
            ),
            JsonObject byLink when byLink.All(member => member.Value is JsonValue) => [new(name, Joined(byLink))],
            _ => [],
        };

    private static bool IsRecord(JsonObject members) =>
        members.All(member => member.Key.All(letter => char.IsAsciiLetterLower(letter) || letter == '_'));

    private static string Joined(JsonArray list) => Fitted(string.Join("; ", list));

    private static string Joined(JsonObject byLink) =>
        Fitted(string.Join("; ", byLink.Select(member => $"{member.Key}={member.Value}")));

    private static string Fitted(string text) => text.Length <= LongestCell ? text : $"see {ResultFiles.ResultName}";
}
