using NetResilience.Formats.Geo;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Reports.Maps;

/// <summary>The map's shown state for a GIS: a line for each link, in the network's own coordinates.</summary>
internal static class LinkLayer
{
    public static OutputTable Of(NetworkMap map)
    {
        Network network = map.Network;
        MapState shown = map.States[map.ShownIndex];
        MapState? before = map.ShownIndex > 0 ? map.States[0] : null;
        string[] figures = ["flow", "travel_time", "capacity", "volume_capacity"];
        OutputColumn[] columns =
        [
            .. OutputColumn.Texts("link_id", "name", "from_node_id", "to_node_id"),
            .. OutputColumn.Numbers(figures),
            .. OutputColumn.Numbers(before is null ? [] : Array.ConvertAll(figures, name => "base_" + name)),
            .. OutputColumn.Texts("marks"),
            .. OutputColumn.Numbers([.. map.Scores.Select(score => score.Name)]),
        ];

        string?[] marks = MarksByLink(shown, network.Links.Length);
        OutputRow RowOf(Link link, int index) =>
            new(
                [
                    link.Id,
                    link.Name,
                    network.Nodes[link.From].Id,
                    network.Nodes[link.To].Id,
                    .. Figures(shown, network, index),
                    .. before is null ? [] : Figures(before, network, index),
                    marks[index],
                    .. map.Scores.Select(score => (object)score.Values[index]),
                ],
                network.Course(link)
            );
        return new OutputTable("links", columns, network.Links.Select(RowOf)) { GeometryType = "LINESTRING" };
    }

    public static void WriteGeoPackage(NetworkMap map, Stream stream) =>
        GeoPackageWriter.Write(map.Network, [Of(map)], stream);

    private static object[] Figures(MapState state, Network network, int link) =>
        [
            state.Flows[link],
            state.TravelTime(network, link),
            state.Capacities[link],
            state.Flows[link] / state.Capacities[link],
        ];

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
}
