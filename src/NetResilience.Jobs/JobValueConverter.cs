using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace NetResilience.Jobs;

/// <summary>Maps a <see cref="JobValue"/> to JSON's own kinds. Null reads as false, which leaves it out.</summary>
internal sealed class JobValueConverter : JsonConverter<JobValue>
{
    public override bool HandleNull => true;

    public override JobValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.True:
                return JobValue.True;
            case JsonTokenType.False or JsonTokenType.Null:
                return JobValue.False;
            case JsonTokenType.StartArray:
                var items = new List<JobValue>();
                for (reader.Read(); reader.TokenType != JsonTokenType.EndArray; reader.Read())
                    items.Add(ReadItem(ref reader));
                return JobValue.List(items);
            default:
                return ReadItem(ref reader);
        }
    }

    public override void Write(Utf8JsonWriter writer, JobValue value, JsonSerializerOptions options)
    {
        switch (value.Kind)
        {
            case JobValueKind.Text:
                writer.WriteStringValue(value.Text);
                break;
            case JobValueKind.Numbers:
                writer.WriteRawValue($"[{value.Text.Replace(",", ", ")}]", skipInputValidation: true);
                break;
            case JobValueKind.Texts:
                writer.WriteStartArray();
                foreach (string item in value.Text.Split(','))
                    writer.WriteStringValue(item);
                writer.WriteEndArray();
                break;
            default:
                writer.WriteRawValue(value.Text, skipInputValidation: true);
                break;
        }
    }

    private static JobValue ReadItem(ref Utf8JsonReader reader)
    {
        if (reader.TokenType == JsonTokenType.String)
            return reader.GetString()!;
        if (reader.TokenType != JsonTokenType.Number)
            throw new JsonException();
        return JobValue.NumberAsWritten(Encoding.UTF8.GetString(reader.ValueSpan));
    }
}
