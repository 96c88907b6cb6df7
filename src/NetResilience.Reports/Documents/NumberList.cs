using System.Text.Json;
using System.Text.Json.Serialization;

namespace NetResilience.Reports.Documents;

/// <summary>An array of numbers with gaps. A value that is not finite is NaN here, and null in JSON.</summary>
[JsonConverter(typeof(Converter))]
internal sealed class NumberList
{
    private NumberList(double[] values) => Values = values;

    public double[] Values { get; }

    public static NumberList Of(int count, Func<int, double> valueAt)
    {
        double[] values = new double[count];
        for (int index = 0; index < count; index++)
        {
            double value = valueAt(index);
            values[index] = double.IsFinite(value) ? value : double.NaN;
        }

        return new NumberList(values);
    }

    public static NumberList Of(IReadOnlyList<double> values) => Of(values.Count, index => values[index]);

    internal sealed class Converter : JsonConverter<NumberList>
    {
        public override NumberList Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType != JsonTokenType.StartArray)
                throw new JsonException();
            var values = new List<double>();
            for (reader.Read(); reader.TokenType != JsonTokenType.EndArray; reader.Read())
                values.Add(reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble());
            return new NumberList([.. values]);
        }

        public override void Write(Utf8JsonWriter writer, NumberList value, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            foreach (double number in value.Values)
                writer.WriteFiniteOrNull(number);
            writer.WriteEndArray();
        }
    }
}
