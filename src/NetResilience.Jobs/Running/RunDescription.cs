using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NetResilience.Cluster;
using NetResilience.Formats;

namespace NetResilience.Jobs.Running;

/// <summary>The field <c>run</c> of <c>result.json</c>: all that may differ between two equal runs.</summary>
internal sealed class RunDescription
{
    public string Version { get; } = typeof(RunDescription).Assembly.GetName().Version!.ToString(3);

    public required string Started { get; init; }

    public required string Network { get; init; }

    public required IReadOnlyList<string> Options { get; init; }

    public required double? TimeLimit { get; init; }

    public required IReadOnlyList<InputFile> Inputs { get; init; }

    public required IReadOnlyList<string> InputWarnings { get; init; }

    public required string? Dialect { get; init; }

    public required IReadOnlyList<string> Assumptions { get; init; }

    public required double SolveSeconds { get; init; }

    public required string? Cluster { get; init; }

    public required long Tasks { get; init; }

    public required long TasksFromJournal { get; init; }

    public required IReadOnlyList<NodeShare> Nodes { get; init; }

    public JsonObject ToJson() =>
        JsonSerializer.SerializeToNode(this, RunDescriptionJson.Default.RunDescription)!.AsObject();
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    GenerationMode = JsonSourceGenerationMode.Serialization
)]
[JsonSerializable(typeof(RunDescription))]
internal sealed partial class RunDescriptionJson : JsonSerializerContext;
