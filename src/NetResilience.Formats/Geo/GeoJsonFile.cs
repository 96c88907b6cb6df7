using System.Text;
using System.Text.Json;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;

namespace NetResilience.Formats.Geo;

/// <summary>A GeoJSON feature and the line that it starts on.</summary>
/// <param name="Properties">
/// By name in letters and digits alone; nulls are left out. The feature's own id is <c>id</c> unless a property is.
/// </param>
internal sealed record Feature(int Line, Geometry? Geometry, Dictionary<string, string> Properties)
{
    public string? this[string name] => Properties.GetValueOrDefault(ColumnNames.Simplify(name));
}

/// <summary>The features of a GeoJSON file, which may also be one feature or a bare geometry.</summary>
/// <param name="Crs">The system that the file names, as older GeoJSON may.</param>
internal sealed record GeoJsonFile(IReadOnlyList<Feature> Features, string? Crs)
{
    private static readonly JsonSerializerOptions Geometries = new() { Converters = { new GeoJsonConverterFactory() } };
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    public static GeoJsonFile Read(TextFile file)
    {
        using TextReader text = file.Open();
        byte[] bytes = Encoding.UTF8.GetBytes(text.ReadToEnd().ReplaceLineEndings("\n"));
        try
        {
            return Parse(file.Path, bytes);
        }
        catch (JsonException fault)
        {
            throw new InputException(
                file.Path,
                (int?)fault.LineNumber + 1,
                $"not valid JSON: {fault.Message.Split(" LineNumber")[0]}"
            );
        }
    }

    private static GeoJsonFile Parse(string path, byte[] bytes)
    {
        var reader = new Utf8JsonReader(bytes, Lenient);
        var root = JsonElement.ParseValue(ref reader);
        bool isOneObject = root.ValueKind == JsonValueKind.Object && !reader.Read();
        if (!isOneObject)
            throw new InputException(path, 1, "not GeoJSON: it must be one object");

        string? crs = CrsOf(root);
        if (Member(root, "features") is not { ValueKind: JsonValueKind.Array } features)
            return new GeoJsonFile([ReadFeature(path, 1, root)], crs);
        List<int> lines = FeatureLines(bytes);
        Feature[] read = [.. features.EnumerateArray().Zip(lines, (feature, line) => ReadFeature(path, line, feature))];
        return new GeoJsonFile(read, crs);
    }

    private static string? CrsOf(JsonElement root)
    {
        JsonElement? name = Member(Member(Member(root, "crs"), "properties"), "name");
        return name?.ValueKind == JsonValueKind.String ? CoordinateSystems.NameOf(name.Value.GetString()!) : null;
    }

    // Null if the parent is no object, or the member is missing or null.
    private static JsonElement? Member(JsonElement? parent, string name)
    {
        if (parent?.ValueKind != JsonValueKind.Object || !parent.Value.TryGetProperty(name, out JsonElement value))
            return null;
        return value.ValueKind == JsonValueKind.Null ? null : value;
    }

    // The line that each feature starts on, which a parsed element does not know.
    private static List<int> FeatureLines(byte[] bytes)
    {
        var reader = new Utf8JsonReader(bytes, Lenient);
        MoveToFeatureArray(ref reader);
        var lines = new List<int>();
        int line = 1;
        int counted = 0;
        while (reader.Read() && reader.CurrentDepth > 1)
        {
            int start = (int)reader.TokenStartIndex;
            line += bytes.AsSpan(counted..start).Count((byte)'\n');
            lines.Add(line);
            counted = start;
            reader.Skip();
        }

        return lines;
    }

    private static void MoveToFeatureArray(ref Utf8JsonReader reader)
    {
        while (reader.Read())
        {
            bool isMemberOfRoot = reader is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName };
            if (isMemberOfRoot && reader.ValueTextEquals("features"))
                break;
        }

        reader.Read();
    }

    private static Feature ReadFeature(string path, int line, JsonElement feature)
    {
        try
        {
            Dictionary<string, string> properties = ReadProperties(path, line, feature);
            if (Member(feature, "id") is { } id)
                properties.TryAdd("id", id.ToString());
            return new Feature(line, ReadGeometry(feature), properties);
        }
        catch (Exception fault) when (IsMalformedFeature(fault))
        {
            throw new InputException(path, line, $"not a valid GeoJSON feature: {fault.Message.Split(" Path:")[0]}");
        }
    }

    private static bool IsMalformedFeature(Exception fault) =>
        fault
            is JsonException
                or ArgumentException
                or InvalidOperationException
                or FormatException
                or NotSupportedException;

    private static Dictionary<string, string> ReadProperties(string path, int line, JsonElement feature)
    {
        var properties = new Dictionary<string, string>();
        if (Member(feature, "properties") is not { } given)
            return properties;
        foreach (JsonProperty property in given.EnumerateObject())
        {
            if (property.Value.ValueKind == JsonValueKind.Null)
                continue;
            if (!properties.TryAdd(ColumnNames.Simplify(property.Name), property.Value.ToString().Trim()))
            {
                string name = Wording.Quote(property.Name);
                throw new InputException(path, line, $"the feature has the property {name} twice");
            }
        }

        return properties;
    }

    private static Geometry? ReadGeometry(JsonElement feature)
    {
        bool isFeature = Member(feature, "type")?.GetString() == "Feature";
        JsonElement? shape = isFeature ? Member(feature, "geometry") : feature;

        // Writing the element again drops any comments and trailing commas.
        return shape is null ? null : JsonSerializer.SerializeToElement(shape.Value).Deserialize<Geometry>(Geometries);
    }
}
