using System.Text.Json;
using NetResilience.Networks;

namespace NetResilience.Reports.Maps;

/// <summary>The map's answer for a GIS: a line for each link, in the network's own coordinates.</summary>
internal static class LinksGeoJson
{
    public const string FileName = "links.geojson";

    public static void Write(NetworkMap map, Stream stream)
    {
        Network network = map.Network;
        MapState shown = map.States[map.ShownIndex];
        string?[] marks = new string?[network.Links.Length];
        foreach (LinkMark mark in shown.Marks)
            marks[mark.Link] = $"{marks[mark.Link]} {Names.Of(mark.Kind)}".TrimStart();

        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteString("name", "links");
        if (network.Info.Notice is { } notice)
            json.WriteString("description", notice);
        WriteCrs(network.Info.Crs, json);
        json.WriteStartArray("features");
        for (int index = 0; index < network.Links.Length; index++)
        {
            Link link = network.Links[index];
            json.WriteStartObject();
            json.WriteString("type", "Feature");
            json.WriteStartObject("properties");
            json.WriteString("link_id", link.Id);
            json.WriteString("name", link.Name);
            json.WriteString("from_node_id", network.Nodes[link.From].Id);
            json.WriteString("to_node_id", network.Nodes[link.To].Id);
            WriteState("", shown, network, index, json);
            if (map.ShownIndex > 0)
                WriteState("base_", map.States[0], network, index, json);
            json.WriteString(
                "marks",
                marks[index] ?? (shown.Capacities[index] == 0 ? Names.Of(MarkKind.Closed) : null)
            );
            foreach (MapScore score in map.Scores)
                json.Number(score.Name, score.Values[index]);
            json.WriteEndObject();
            WriteLine(network.Course(link), json);
            json.WriteEndObject();
            if (json.BytesPending > 1 << 16)
                json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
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

    private static void WriteState(string prefix, MapState state, Network network, int link, Utf8JsonWriter json)
    {
        json.Number(prefix + "flow", state.Flows[link]);
        json.Number(prefix + "travel_time", state.TravelTime(network, link));
        json.Number(prefix + "capacity", state.Capacities[link]);
        json.Number(prefix + "volume_capacity", state.Flows[link] / state.Capacities[link]);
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
