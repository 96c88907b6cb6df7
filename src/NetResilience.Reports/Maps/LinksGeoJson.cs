using System.Text.Json;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Reports.Maps;

/// <summary>
/// Writes the <see cref="LinkLayer"/> as GeoJSON. It is streamed without the serializer, because the names of its
/// properties depend on the map and it may have tens of thousands of links.
/// </summary>
internal static class LinksGeoJson
{
    public const string FileName = "links.geojson";

    private const int FlushBytes = 1 << 16;

    public static void Write(NetworkMap map, Stream stream)
    {
        Network network = map.Network;
        OutputTable layer = LinkLayer.Of(map);

        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteString("name", "links");
        if (network.Info.Notice is { } notice)
            json.WriteString("description", notice);
        WriteCrs(network.Info.Crs, json);
        json.WriteStartArray("features");
        foreach (OutputRow row in layer.Rows)
        {
            json.WriteStartObject();
            json.WriteString("type", "Feature");
            WriteProperties(layer.Columns, row.Cells, json);
            WriteLine(row.Points!, json);
            json.WriteEndObject();
            if (json.BytesPending > FlushBytes)
                json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    // RFC 7946 knows only longitudes and latitudes, but GDAL, and so QGIS, still reads the older member.
    private static void WriteCrs(string? crs, Utf8JsonWriter json)
    {
        bool isCode = crs?.StartsWith("EPSG:", StringComparison.Ordinal) == true;
        if (crs is null or NetworkInfo.Wgs84 || !(isCode || crs.EndsWith(']')))
            return;
        json.WriteStartObject("crs");
        json.WriteString("type", "name");
        json.WriteStartObject("properties");
        json.WriteString("name", isCode ? $"urn:ogc:def:crs:EPSG::{crs["EPSG:".Length..]}" : crs);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void WriteProperties(OutputColumn[] columns, object?[] cells, Utf8JsonWriter json)
    {
        json.WriteStartObject("properties");
        for (int column = 0; column < columns.Length; column++)
        {
            json.WritePropertyName(columns[column].Name);
            if (cells[column] is double number)
                json.WriteFiniteOrNull(number);
            else
                json.WriteStringValue((string?)cells[column]);
        }

        json.WriteEndObject();
    }

    private static void WriteLine(IReadOnlyList<Position> course, Utf8JsonWriter json)
    {
        if (course.Count == 0)
        {
            json.WriteNull("geometry");
            return;
        }

        json.WriteStartObject("geometry");
        json.WriteString("type", "LineString");
        json.WriteStartArray("coordinates");
        foreach ((double x, double y) in course)
        {
            json.WriteStartArray();
            json.WriteNumberValue(x);
            json.WriteNumberValue(y);
            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
