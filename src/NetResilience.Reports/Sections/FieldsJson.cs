using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace NetResilience.Reports.Sections;

/// <summary>Turns the records of an analysis into <see cref="Report.Fields"/>.</summary>
internal static class FieldsJson
{
    // Report.Fields can hold a number that JSON cannot, such as the infinite budget of a library's caller.
    // It passes through the serializer as an object with this one member.
    private const string NonFiniteKey = "\0non-finite";

    /// <summary>One object with the members of each record in turn.</summary>
    /// <param name="records">Of types that <see cref="FieldsContext"/> lists. A null is skipped.</param>
    public static JsonObject Serialize(params object?[] records)
    {
        var fields = new JsonObject();
        foreach (object record in records.OfType<object>())
        {
            JsonNode members = JsonSerializer.SerializeToNode(record, record.GetType(), FieldsContext.Default)!;
            foreach ((string name, JsonNode? value) in members.AsObject())
                fields.Add(name, RestoreNonFinite(value));
        }

        return fields;
    }

    private static JsonNode? RestoreNonFinite(JsonNode? node) =>
        node switch
        {
            JsonObject wrapper when wrapper.ContainsKey(NonFiniteKey) => Unwrap(wrapper),
            JsonObject members => new JsonObject(members.Select(RestoreMember)),
            JsonArray items => Json.List(items, RestoreNonFinite),
            _ => node?.DeepClone(),
        };

    private static KeyValuePair<string, JsonNode?> RestoreMember(KeyValuePair<string, JsonNode?> member) =>
        new(member.Key, RestoreNonFinite(member.Value));

    private static double Unwrap(JsonObject wrapper) =>
        double.Parse((string)wrapper[NonFiniteKey]!, CultureInfo.InvariantCulture);

    internal sealed class NumberConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
                return;
            }

            writer.WriteStartObject();
            writer.WriteString(NonFiniteKey, value.ToString(CultureInfo.InvariantCulture));
            writer.WriteEndObject();
        }
    }
}

/// <summary>The fields of every analysis but <c>assign</c>. They are written in the order of declaration.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(FieldsJson.NumberConverter)]
)]
[JsonSerializable(typeof(bool?))]
[JsonSerializable(typeof(CalibrationFields))]
[JsonSerializable(typeof(EvaluationFields))]
[JsonSerializable(typeof(ExpansionSettingsFields))]
[JsonSerializable(typeof(ExpansionSummaryFields))]
[JsonSerializable(typeof(FortificationFields))]
[JsonSerializable(typeof(InterdictionFields))]
[JsonSerializable(typeof(LimitFields))]
[JsonSerializable(typeof(PipelineFields))]
[JsonSerializable(typeof(ProtectionFields))]
[JsonSerializable(typeof(RankFields))]
[JsonSerializable(typeof(RestorationBaseFields))]
[JsonSerializable(typeof(RestorationChoiceFields))]
[JsonSerializable(typeof(RestorationSearchFields))]
[JsonSerializable(typeof(RobustnessFields))]
[JsonSerializable(typeof(SweepFields))]
internal sealed partial class FieldsContext : JsonSerializerContext;
