using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace NetResilience.Reports;

public static class Json
{
    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) =>
        new([.. items.Select(convert)]);

    internal static JsonObject Object<T>(IEnumerable<T> items, Func<T, string> name, Func<T, JsonNode?> value) =>
        new(items.Select(item => KeyValuePair.Create(name(item), value(item))));

    internal static JsonObject? Interval(double level, (double Low, double High)? interval) =>
        interval is var (low, high)
            ? new JsonObject
            {
                ["level"] = level,
                ["low"] = low,
                ["high"] = high,
            }
            : null;

    /// <summary>Indented, with the same line ends on every system.</summary>
    public static string Text(JsonNode node)
    {
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
            node.WriteTo(writer);
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length) + "\n";
    }
}
