using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace NetResilience.Reports.Documents;

/// <summary>The members of <c>result.json</c> that come before the analysis's own.</summary>
internal sealed record ResultHeader
{
    public required int FormatVersion { get; init; }
    public required string Command { get; init; }
    public required string Status { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required string? Notice { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? LowerBound { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public required double? UpperBound { get; init; }

    public JsonObject Serialize() =>
        JsonSerializer.SerializeToNode(this, DocumentWritingContext.Default.ResultHeader)!.AsObject();
}
