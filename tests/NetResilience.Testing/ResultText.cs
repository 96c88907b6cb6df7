using System.Text.Json.Nodes;

namespace NetResilience.Testing;

public static class ResultText
{
    /// <summary>The text of a <c>result.json</c> up to <c>run</c>, its last field: what equal runs share.</summary>
    public static string WithoutRun(string json) => json[..json.IndexOf("\n  \"run\": {", StringComparison.Ordinal)];

    /// <summary>
    /// The fields of an earlier release's result that the later one lacks, or has with another value. It may have more
    /// fields, and a warning of the cut sets that were left out.
    /// </summary>
    public static IEnumerable<string> Differences(string earlier, string later, double tolerance)
    {
        JsonObject before = JsonNode.Parse(earlier)!.AsObject();
        JsonObject after = JsonNode.Parse(later)!.AsObject();
        before.Remove("run");
        after["warnings"]!.AsArray().RemoveAll(warning => warning!.ToString().Contains("cut trips off were left out"));
        return Differences(before, after, "", tolerance);
    }

    private static IEnumerable<string> Differences(JsonNode? earlier, JsonNode? later, string path, double tolerance) =>
        (earlier, later) switch
        {
            (JsonObject before, JsonObject after) => before.SelectMany(member =>
                after.ContainsKey(member.Key)
                    ? Differences(member.Value, after[member.Key], $"{path}.{member.Key}".TrimStart('.'), tolerance)
                    : [$"lost {member.Key}"]
            ),
            (JsonArray before, JsonArray after) when before.Count == after.Count => before.SelectMany(
                (item, index) => Differences(item, after[index], path, tolerance)
            ),
            (JsonValue before, JsonValue after)
                when before.TryGetValue(out double one) && after.TryGetValue(out double other) => Math.Abs(one - other)
            <= tolerance * Math.Abs(one)
                ? []
                : [path],
            _ => JsonNode.DeepEquals(earlier, later) ? [] : [path],
        };
}
