using NetResilience.Networks;
using NetResilience.Networks.Generators;
using static NetResilience.Formats.Tables.CsvLine;

namespace NetResilience.Formats.Gmns;

internal static class GmnsWriter
{
    public static WrittenNetwork Of(Network network, Demand? demand, bool[] isZone)
    {
        bool hasZones = network.Nodes.Any(node => node.ZoneId is not null);
        string Zone(int node) =>
            hasZones ? network.Nodes[node].ZoneId ?? ""
            : isZone[node] ? network.Nodes[node].Id
            : "";
        LengthUnit? unit = Units.LengthOf(network.Info.MetresPerLength);
        SpeedUnit speedUnit = unit?.UsualSpeed() ?? SpeedUnit.KilometresPerHour;

        void WriteConfig(TextWriter writer)
        {
            Write(writer, "dataset_name", "long_length", "speed", "crs", "geometry_field_format");
            string speed =
                unit is null ? ""
                : speedUnit == SpeedUnit.MilesPerHour ? "mph"
                : "kph";
            Write(
                writer,
                network.Info.Notice == IowaStandIn.Notice ? GmnsConfig.IowaName : "",
                unit?.Name() ?? "",
                speed,
                network.Info.Crs ?? "",
                "wkt"
            );
        }

        void WriteNodes(TextWriter writer)
        {
            Write(writer, "node_id", "name", "x_coord", "y_coord", "zone_id", "node_type");
            foreach ((int index, Node node) in network.Nodes.Index())
            {
                Write(
                    writer,
                    node.Id,
                    node.Name ?? "",
                    Number(node.Position?.X),
                    Number(node.Position?.Y),
                    Zone(index),
                    node.AllowsThroughTraffic ? "" : "centroid"
                );
            }
        }

        void WriteLinks(TextWriter writer)
        {
            Write(
                writer,
                "link_id",
                "name",
                "from_node_id",
                "to_node_id",
                "directed",
                "length",
                "lanes",
                "capacity",
                "free_speed",
                "toll",
                "VDF_fftt",
                "VDF_alpha",
                "VDF_beta",
                "VDF_delay",
                "geometry"
            );
            foreach (Link link in network.Links)
            {
                (double time, double delay) = (link.Delay.FreeFlowTime, link.Delay.DelayAtCapacity);
                string speed =
                    unit is null || time == 0
                        ? ""
                        : Number(
                            Math.Round(60 * link.Length / time * unit.Value.Metres() / speedUnit.MetresPerHour(), 6)
                        );
                Write(
                    writer,
                    link.Id,
                    link.Name ?? "",
                    network.Nodes[link.From].Id,
                    network.Nodes[link.To].Id,
                    "true",
                    Number(link.Length),
                    Number(link.Lanes),
                    Factor(link.Capacity, link.Lanes ?? 1),
                    speed,
                    Number(link.Toll),
                    Number(time),
                    Factor(delay, time),
                    Number(link.Delay.Power),
                    time == 0 && delay > 0 ? Number(delay) : "",
                    link.Shape.IsEmpty ? "" : WellKnownText.Of(link.Shape)
                );
            }
        }

        void WriteDemand(TextWriter writer)
        {
            Write(writer, "o_zone_id", "d_zone_id", "volume");
            foreach (TripPair pair in demand!.Pairs)
                Write(writer, Zone(pair.Origin), Zone(pair.Destination), Number(pair.Volume));
        }

        List<(string, Action<TextWriter>)> files =
        [
            ("config.csv", WriteConfig),
            ("node.csv", WriteNodes),
            ("link.csv", WriteLinks),
        ];
        files.AddRange(demand is null ? [] : [("demand.csv", WriteDemand)]);
        return new WrittenNetwork(
            files,
            unit is null
                ? ["the source names no units, so times are written as they are and will be read as minutes"]
                : []
        );
    }
}
