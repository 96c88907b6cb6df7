using System.Text;
using System.Text.Json;
using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;

namespace NetResilience.Formats.Sources;

/// <summary>
/// The features of a GeoJSON file, which may also be one feature or a bare geometry. Its columns are the properties
/// that any feature has, and a feature's own id is <c>id</c> unless a property is.
/// </summary>
internal sealed class GeoJsonLayer : Layer
{
    private static readonly JsonSerializerOptions Geometries = new() { Converters = { new GeoJsonConverterFactory() } };
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly OrderedDictionary<string, int> _columns = [];
    private readonly List<SourceRow> _features = [];

    public GeoJsonLayer(TextFile file)
    {
        Path = file.Path;
        using TextReader text = file.Open();
        byte[] bytes = Encoding.UTF8.GetBytes(text.ReadToEnd().ReplaceLineEndings("\n"));
        JsonElement root = Parse(bytes);
        Crs = CrsOf(root);
        if (Member(root, "features") is { ValueKind: JsonValueKind.Array } features)
            _features.AddRange(features.EnumerateArray().Zip(FeatureLines(bytes), ReadFeature));
        else
            _features.Add(ReadFeature(root, line: 1));
        Columns = [.. _columns.Keys];
    }

    public override string Path { get; }

    public override string[] Columns { get; }

    /// <summary>The system that the file names, as older GeoJSON may.</summary>
    public override string? Crs { get; }

    public override GeometryKind Kind =>
        KindOf(_features.Find(feature => feature.Geometry is not null).Geometry?.GeometryType ?? "");

    public static bool IsJson(TextFile file) => file.Beginning().AsSpan().TrimStart() is ['{', ..];

    public override IEnumerable<SourceRow> Features() => _features;

    private static string? CrsOf(JsonElement root)
    {
        JsonElement? name = Member(Member(Member(root, "crs"), "properties"), "name");
        return name?.ValueKind == JsonValueKind.String ? CoordinateSystem.NameOf(name.Value.GetString()!) : null;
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

    private static string Reason(Exception fault) => fault.Message.Split(" Path:")[0];

    private static bool IsMalformedFeature(Exception fault) =>
        fault
            is JsonException
                or ArgumentException
                or InvalidOperationException
                or FormatException
                or NotSupportedException;

    private static Geometry? ReadGeometry(JsonElement feature)
    {
        bool isFeature = Member(feature, "type")?.GetString() == "Feature";
        JsonElement? shape = isFeature ? Member(feature, "geometry") : feature;

        // Writing the element again drops any comments and trailing commas.
        return shape is null ? null : JsonSerializer.SerializeToElement(shape.Value).Deserialize<Geometry>(Geometries);
    }

    private JsonElement Parse(byte[] bytes)
    {
        try
        {
            var reader = new Utf8JsonReader(bytes, Lenient);
            var root = JsonElement.ParseValue(ref reader);
            bool isOneObject = root.ValueKind == JsonValueKind.Object && !reader.Read();
            return isOneObject ? root : throw new InputException(Path, 1, "not GeoJSON: it must be one object");
        }
        catch (JsonException fault)
        {
            string cause = $"not valid JSON: {fault.Message.Split(" LineNumber")[0]}";
            throw new InputException(Path, (int?)fault.LineNumber + 1, cause);
        }
    }

    private SourceRow ReadFeature(JsonElement feature, int line)
    {
        var row = new SourceRow(line, ReadCells(feature, line));
        try
        {
            return row with { Geometry = ReadGeometry(feature) };
        }
        catch (Exception fault) when (IsMalformedFeature(fault))
        {
            return row with { GeometryFault = Reason(fault) };
        }
    }

    private string[] ReadCells(JsonElement feature, int line)
    {
        var cells = new List<string?>();
        bool TrySet(string name, JsonElement value)
        {
            _columns.TryAdd(name, _columns.Count);
            int column = _columns[name];
            while (cells.Count <= column)
                cells.Add(null);
            bool isNew = cells[column] is null;
            cells[column] ??= value.ToString();
            return isNew;
        }

        try
        {
            IEnumerable<JsonProperty> properties = Member(feature, "properties") is { } given
                ? given.EnumerateObject()
                : [];
            foreach (JsonProperty property in properties)
            {
                if (!TrySet(property.Name, property.Value))
                {
                    throw new InputException(
                        Path,
                        line,
                        $"the feature has the property {Wording.Quote(property.Name)} twice"
                    );
                }
            }

            bool hasIdProperty = properties.Any(property =>
                property.Name.Equals("id", StringComparison.OrdinalIgnoreCase)
            );
            if (!hasIdProperty && Member(feature, "id") is { } id)
                TrySet("id", id);
        }
        catch (Exception fault) when (IsMalformedFeature(fault))
        {
            throw new InputException(Path, line, $"not a valid GeoJSON feature: {Reason(fault)}");
        }

        return Trimmed([.. cells.Select(cell => cell ?? "")]);
    }
}
