using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NetResilience.Reports;

namespace NetResilience.Studies;

/// <summary>The fields of <c>study</c> in <c>result.json</c>.</summary>
internal sealed record StudyFields
{
    public required string Study { get; init; }
    public required string Paper { get; init; }
    public required bool Quick { get; init; }
    public required List<string> Remarks { get; init; }
    public required VerdictCounts Verdicts { get; init; }
    public required ComparisonFields[] Comparison { get; init; }
    public required ExhibitFields[] Exhibits { get; init; }
    public required Dictionary<string, JsonObject> Parts { get; init; }

    public JsonObject Serialize() =>
        JsonSerializer.SerializeToNode(this, StudyFieldsContext.Default.StudyFields)!.AsObject();
}

internal sealed record VerdictCounts(int Reproduces, int Differs, int CannotBeCompared)
{
    public static VerdictCounts Of(Comparison[] comparisons)
    {
        int Count(Verdict verdict) => comparisons.Count(row => row.Verdict == verdict);
        return new VerdictCounts(Count(Verdict.Reproduces), Count(Verdict.Differs), Count(Verdict.CannotBeCompared));
    }
}

/// <summary>Also a row of <c>comparison.csv</c>.</summary>
internal sealed record ComparisonFields(
    string Exhibit,
    string Item,
    Cell Published,
    Cell Ours,
    string Verdict,
    string? Tolerance,
    string Why
)
{
    public static string[] Columns => ["exhibit", "item", "published", "ours", "verdict", "tolerance", "why"];

    public static ComparisonFields Of(Comparison row) =>
        new(
            row.Published.Exhibit,
            row.Published.Item,
            row.Published.Number is { } number ? (Cell)number : row.Published.Value,
            row.Ours?.Value ?? default,
            Names.Of(row.Verdict).Replace('-', ' '),
            row.Tolerance,
            row.Why
        );

    public Cell[] Cells() => [Exhibit, Item, Published, Ours, Verdict, Tolerance, Why];
}

/// <summary>Also a row of <c>exhibits.csv</c>.</summary>
internal sealed record ExhibitFields(string Exhibit, string Shows, string RerunByFullStudy, string Remark)
{
    public static string[] Columns => ["exhibit", "shows", "rerun_by_full_study", "remark"];

    public static ExhibitFields Of(Exhibit exhibit) => new(exhibit.Name, exhibit.Shows, exhibit.Rerun, exhibit.Remark);

    public Cell[] Cells() => [Exhibit, Shows, RerunByFullStudy, Remark];
}

/// <summary>Writes a cell as text, a number or null.</summary>
internal sealed class CellConverter : JsonConverter<Cell>
{
    public override Cell Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException();

    public override void Write(Utf8JsonWriter writer, Cell value, JsonSerializerOptions options)
    {
        if (value.Text is { } text)
            writer.WriteStringValue(text);
        else if (value.Number is { } number)
            writer.WriteNumberValue(number);
        else
            writer.WriteNullValue();
    }
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(CellConverter)]
)]
[JsonSerializable(typeof(StudyFields))]
internal sealed partial class StudyFieldsContext : JsonSerializerContext;
