using System.Text.Json;
using NetResilience.Networks;

namespace NetResilience.Reports.Maps;

/// <summary>
/// The map's shown state for a GIS: a line for each link, in the network's own coordinates. It is streamed without
/// the serializer, because the names of its properties depend on the map and it may have tens of thousands of links.
/// </summary>
internal static class LinksGeoJson
{
    public const string FileName = "links.geojson";

    private const int FlushBytes = 1 << 16;

    public static void Write(NetworkMap map, Stream stream)
    {
        Network network = map.Network;
        string?[] marks = MarksByLink(map.States[map.ShownIndex], network.Links.Length);

        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteString("name", "links");
        if (network.Info.Notice is { } notice)
            json.WriteString("description", notice);
        WriteCrs(network.Info.Crs, json);
        json.WriteStartArray("features");
        for (int link = 0; link < network.Links.Length; link++)
        {
            json.WriteStartObject();
            json.WriteString("type", "Feature");
            WriteProperties(map, link, marks[link], json);
            WriteLine(network.Course(network.Links[link]), json);
            json.WriteEndObject();
            if (json.BytesPending > FlushBytes)
                json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    // Such as "protected damaged". A link with no mark and no capacity is "closed".
    private static string?[] MarksByLink(MapState state, int linkCount)
    {
        string?[] marks = new string?[linkCount];
        foreach (LinkMark mark in state.Marks)
            marks[mark.Link] = $"{marks[mark.Link]} {Names.Of(mark.Kind)}".TrimStart();
        for (int link = 0; link < linkCount; link++)
        {
            if (state.Capacities[link] == 0)
                marks[link] ??= Names.Of(MarkKind.Closed);
        }

        return marks;
    }

    // RFC 7946 knows only longitudes and latitudes, but GDAL, and so QGIS, still reads the older member.
    private static void WriteCrs(string? crs, Utf8JsonWriter json)
    {
        if (crs is null or NetworkInfo.Wgs84 || !crs.StartsWith("EPSG:", StringComparison.Ordinal))
            return;
        json.WriteStartObject("crs");
        json.WriteString("type", "name");
        json.WriteStartObject("properties");
        json.WriteString("name", $"urn:ogc:def:crs:EPSG::{crs["EPSG:".Length..]}");
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void WriteProperties(NetworkMap map, int index, string? marks, Utf8JsonWriter json)
    {
        Network network = map.Network;
        Link link = network.Links[index];
        json.WriteStartObject("properties");
        json.WriteString("link_id", link.Id);
        json.WriteString("name", link.Name);
        json.WriteString("from_node_id", network.Nodes[link.From].Id);
        json.WriteString("to_node_id", network.Nodes[link.To].Id);
        WriteState("", map.States[map.ShownIndex], network, index, json);
        if (map.ShownIndex > 0)
            WriteState("base_", map.States[0], network, index, json);
        json.WriteString("marks", marks);
        foreach (MapScore score in map.Scores)
            WriteNumber(score.Name, score.Values[index], json);
        json.WriteEndObject();
    }

    private static void WriteState(string prefix, MapState state, Network network, int link, Utf8JsonWriter json)
    {
        WriteNumber(prefix + "flow", state.Flows[link], json);
        WriteNumber(prefix + "travel_time", state.TravelTime(network, link), json);
        WriteNumber(prefix + "capacity", state.Capacities[link], json);
        WriteNumber(prefix + "volume_capacity", state.Flows[link] / state.Capacities[link], json);
    }

    private static void WriteNumber(string name, double value, Utf8JsonWriter json)
    {
        json.WritePropertyName(name);
        json.WriteFiniteOrNull(value);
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
