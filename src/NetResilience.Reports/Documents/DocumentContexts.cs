using System.Text.Json.Serialization;

namespace NetResilience.Reports.Documents;

/// <summary>
/// Every run writes these documents, so this context has only direct writing code, which is quick to start.
/// That code allows a converter on a type, but not on a property or in the options.
/// </summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower
)]
[JsonSerializable(typeof(ReportDocument))]
[JsonSerializable(typeof(MapDocument))]
[JsonSerializable(typeof(ResultHeader))]
internal sealed partial class DocumentWritingContext : JsonSerializerContext;

/// <summary>Used only to redraw a report.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower
)]
[JsonSerializable(typeof(ReportDocument))]
[JsonSerializable(typeof(VersionHeader))]
internal sealed partial class DocumentReadingContext : JsonSerializerContext;
