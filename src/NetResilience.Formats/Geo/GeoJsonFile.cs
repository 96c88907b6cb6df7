using System.Text;
using System.Text.Json;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;

namespace NetResilience.Formats.Geo;

/// <summary>A GeoJSON feature and the line that it starts on.</summary>
/// <param name="Properties">By name in letters and digits alone; nulls are left out. The feature's own id is <c>id</c> unless a property is.</param>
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
            var reader = new Utf8JsonReader(bytes, Lenient);
            var root = JsonElement.ParseValue(ref reader);
            if (root.ValueKind != JsonValueKind.Object || reader.Read())
                throw new InputException(file.Path, 1, "not GeoJSON: it must be one object");
            string? crs = Member(Member(Member(root, "crs"), "properties"), "name")
                is { ValueKind: JsonValueKind.String } name
                ? CoordinateSystems.NameOf(name.GetString()!)
                : null;
            if (Member(root, "features") is not { ValueKind: JsonValueKind.Array } features)
                return new GeoJsonFile([ReadFeature(file.Path, 1, root)], crs);
            return new GeoJsonFile(
                [
                    .. features
                        .EnumerateArray()
                        .Zip(FeatureLines(bytes), (feature, line) => ReadFeature(file.Path, line, feature)),
                ],
                crs
            );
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

    private static JsonElement? Member(JsonElement? parent, string name) =>
        parent is { ValueKind: JsonValueKind.Object } found
        && found.TryGetProperty(name, out JsonElement value)
        && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    private static List<int> FeatureLines(byte[] bytes)
    {
        var reader = new Utf8JsonReader(bytes, Lenient);
        while (
            reader.Read()
            && !(
                reader is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName }
                && reader.ValueTextEquals("features")
            )
        )
        {
            continue;
        }

        reader.Read();
        var lines = new List<int>();
        for (int line = 1, counted = 0; reader.Read() && reader.CurrentDepth > 1; reader.Skip())
        {
            lines.Add(line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n'));
            counted = (int)reader.TokenStartIndex;
        }

        return lines;
    }

    private static Feature ReadFeature(string path, int line, JsonElement feature)
    {
        try
        {
            var properties = new Dictionary<string, string>();
            foreach (
                JsonProperty property in Member(feature, "properties")
                    ?.EnumerateObject()
                    .Where(property => property.Value.ValueKind != JsonValueKind.Null)
                    ?? []
            )
            {
                if (!properties.TryAdd(ColumnNames.Simplify(property.Name), property.Value.ToString().Trim()))
                {
                    throw new InputException(
                        path,
                        line,
                        $"the feature has the property {Wording.Quote(property.Name)} twice"
                    );
                }
            }

            if (Member(feature, "id") is { } id)
                properties.TryAdd("id", id.ToString());
            JsonElement? shape =
                Member(feature, "type")?.GetString() == "Feature" ? Member(feature, "geometry") : feature;
            return new Feature(
                line,
                shape is { } given ? JsonSerializer.SerializeToElement(given).Deserialize<Geometry>(Geometries) : null,
                properties
            );
        }
        catch (Exception fault)
            when (fault
                    is JsonException
                        or ArgumentException
                        or InvalidOperationException
                        or FormatException
                        or NotSupportedException
            )
        {
            throw new InputException(path, line, $"not a valid GeoJSON feature: {fault.Message.Split(" Path:")[0]}");
        }
    }
}
