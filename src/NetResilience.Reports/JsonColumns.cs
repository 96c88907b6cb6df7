using System.Text.Json;

namespace NetResilience.Reports;

/// <summary>Lists in stored JSON. A number that is not finite is null, and reads back as NaN.</summary>
internal static class JsonColumns
{
    public static void Number(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value);
        else
            json.WriteNullValue();
    }

    public static void Number(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.Number(value);
    }

    public static void Numbers(this Utf8JsonWriter json, string name, int count, Func<int, double> value)
    {
        json.WriteStartArray(name);
        for (int index = 0; index < count; index++)
            json.Number(value(index));
        json.WriteEndArray();
    }

    /// <summary>The list is left out if it has only nulls.</summary>
    public static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string?> texts)
    {
        if (texts.All(text => text is null))
            return;
        json.WriteStartArray(name);
        foreach (string? text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
        where T : class
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static JsonElement? Member(this JsonElement parent, string name) =>
        parent.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public static string Text(this JsonElement parent, string name) =>
        parent.Member(name)?.GetString() ?? throw new InvalidDataException($"{name} is missing");

    /// <summary>Empty if the list is not there.</summary>
    public static T[] List<T>(this JsonElement parent, string name, Func<JsonElement, T> read)
    {
        if (parent.Member(name) is not { } list)
            return [];
        var items = new T[list.GetArrayLength()];
        int index = 0;
        foreach (JsonElement item in list.EnumerateArray())
            items[index++] = read(item);
        return items;
    }

    public static string[] Texts(this JsonElement parent, string name) =>
        parent.List(name, item => item.GetString() ?? "");

    public static double[] Numbers(this JsonElement parent, string name) =>
        parent.List(name, item => item.ValueKind == JsonValueKind.Null ? double.NaN : item.GetDouble());
}
