using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Reports;

namespace NetResilience.Jobs;

/// <summary>A job's answer, in which links go by their ids.</summary>
public sealed class JobResult
{
    internal JobResult(ResultStatus status, string headline, string json)
    {
        Status = status;
        Headline = headline;
        Json = json;
    }

    public ResultStatus Status { get; }

    /// <summary>The answer in a sentence.</summary>
    public string Headline { get; }

    /// <summary>The text of <c>result.json</c>.</summary>
    public string Json { get; }

    /// <summary>The fields of <c>result.json</c>, warnings included.</summary>
    public JsonObject Fields => field ??= JsonNode.Parse(Json)!.AsObject();

    /// <summary>The tables, charts and map. Null if a resume found the job finished, and solved nothing.</summary>
    public Report? Report { get; internal init; }

    /// <summary>Null if the job wrote no files.</summary>
    public string? Folder { get; internal set; }

    /// <summary>A field that lists link ids, such as <c>links</c> of <c>interdict</c>.</summary>
    /// <exception cref="ArgumentException">The result has no such list.</exception>
    public IReadOnlyList<string> LinkIds(string field)
    {
        static bool IsText(JsonNode? id) => id is JsonValue value && value.TryGetValue(out string? _);

        if (Fields[field] is not JsonArray ids || !ids.All(IsText))
            throw new ArgumentException($"The result has no list of ids named '{field}'.", nameof(field));
        return [.. ids.GetValues<string>()];
    }
}
