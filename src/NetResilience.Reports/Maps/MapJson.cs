using System.Text.Json;
using NetResilience.Networks;

namespace NetResilience.Reports.Maps;

/// <summary>The <c>map</c> of <c>report.json</c>, which the page's script reads. Lists are by node or by link.</summary>
internal static class MapJson
{
    public static void Write(NetworkMap map, Utf8JsonWriter json)
    {
        Network network = map.Network;
        json.WriteStartObject("map");
        json.WriteBoolean("geographic", network.IsGeographic());
        json.WriteNumber("shown", map.ShownIndex);

        json.WriteStartObject("nodes");
        json.Texts("id", network.Nodes.Select(node => node.Id));
        json.Texts("name", network.Nodes.Select(node => node.Name));
        json.Numbers("x", network.Nodes.Length, node => network.Nodes[node].Position?.X ?? double.NaN);
        json.Numbers("y", network.Nodes.Length, node => network.Nodes[node].Position?.Y ?? double.NaN);
        json.WriteEndObject();

        json.WriteStartObject("links");
        json.Texts("id", network.Links.Select(link => link.Id));
        json.Texts("name", network.Links.Select(link => link.Name));
        json.Numbers("from", network.Links.Length, link => network.Links[link].From);
        json.Numbers("to", network.Links.Length, link => network.Links[link].To);
        json.Numbers("length", network.Links.Length, link => Short(network.Links[link].Length));
        json.WriteStartObject("shapes");
        for (int link = 0; link < network.Links.Length; link++)
        {
            if (network.Links[link].Shape is { Length: > 1 } shape)
                json.Numbers($"{link}", 2 * shape.Length, i => i % 2 == 0 ? shape[i / 2].X : shape[i / 2].Y);
        }

        json.WriteEndObject();
        json.WriteEndObject();
        json.Objects("states", map.States, state => Write(state, network, json));
        json.Objects("scores", map.Scores, score => Write(score, json));
        json.WriteEndObject();
    }

    private static void Write(MapState state, Network network, Utf8JsonWriter json)
    {
        json.WriteString("name", state.Name);
        json.Numbers("flow", network.Links.Length, link => Short(state.Flows[link]));
        json.Numbers("capacity", network.Links.Length, link => Short(state.Capacities[link]));
        json.Numbers("travel_time", network.Links.Length, link => Short(state.TravelTime(network, link)));
        json.Objects("marks", state.Marks, mark =>
        {
            json.WriteNumber("link", mark.Link);
            json.WriteString("kind", Names.Of(mark.Kind));
            json.WriteString("note", mark.Note);
        });
        if (state.NodeScore is not { } score)
            return;
        json.WriteStartObject("node_score");
        Write(score, json);
        json.WriteEndObject();
    }

    private static void Write(MapScore score, Utf8JsonWriter json)
    {
        json.WriteString("name", score.Name);
        json.Numbers("values", score.Values.Count, index => Short(score.Values[index]));
    }

    // Six digits or more are all that a map needs, and make it half the size.
    private static double Short(double value) =>
        Math.Abs(value) switch
        {
            >= 1000 => Math.Round(value, 2),
            >= 1 => Math.Round(value, 5),
            >= 1e-4 => Math.Round(value, 9),
            _ => value,
        };
}
