using NetResilience.Networks;
using NetResilience.Networks.Generators;
using static NetResilience.Formats.Tables.CsvLine;

namespace NetResilience.Formats.Gmns;

/// <param name="isZone">By node.</param>
internal sealed class GmnsWriter(Network network, Demand? demand, bool[] isZone)
{
    private readonly bool _hasZoneIds = network.Nodes.Any(node => node.ZoneId is not null);
    private readonly LengthUnit? _unit = Units.LengthOf(network.Info.MetresPerLength);

    public WrittenNetwork Files()
    {
        List<(string, Action<TextWriter>)> files =
        [
            ("config.csv", WriteConfig),
            ("node.csv", WriteNodes),
            ("link.csv", WriteLinks),
        ];
        if (demand is not null)
            files.Add(("demand.csv", WriteDemand));

        List<string> notes = [];
        if (_unit is null)
            notes.Add("the source names no units, so times are written as they are and will be read as minutes");
        return new WrittenNetwork(files, notes);
    }

    private string Zone(int node)
    {
        if (_hasZoneIds)
            return network.Nodes[node].ZoneId ?? "";
        return isZone[node] ? network.Nodes[node].Id : "";
    }

    private double? FreeSpeed(Link link)
    {
        double time = link.Delay.FreeFlowTime;
        if (_unit is not { } unit || time == 0)
            return null;
        return Math.Round(60 * link.Length / time * unit.Metres() / unit.UsualSpeed().MetresPerHour(), 6);
    }

    private void WriteConfig(TextWriter writer)
    {
        string name = network.Info.Notice == IowaStandIn.Notice ? GmnsConfig.IowaName : "";
        string speed = _unit?.UsualSpeed() switch
        {
            null => "",
            SpeedUnit.MilesPerHour => "mph",
            _ => "kph",
        };
        Write(writer, "dataset_name", "long_length", "speed", "crs", "geometry_field_format");
        Write(writer, name, _unit?.Name() ?? "", speed, network.Info.Crs ?? "", "wkt");
    }

    private void WriteNodes(TextWriter writer)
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

    private void WriteLinks(TextWriter writer)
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
            double time = link.Delay.FreeFlowTime;
            double delay = link.Delay.DelayAtCapacity;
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
                Number(FreeSpeed(link)),
                Number(link.Toll),
                Number(time),
                Factor(delay, time),
                Number(link.Delay.Power),
                time == 0 && delay > 0 ? Number(delay) : "",
                link.Shape.IsEmpty ? "" : WellKnownText.Of(link.Shape)
            );
        }
    }

    private void WriteDemand(TextWriter writer)
    {
        Write(writer, "o_zone_id", "d_zone_id", "volume");
        foreach (TripPair pair in demand!.Pairs)
            Write(writer, Zone(pair.Origin), Zone(pair.Destination), Number(pair.Volume));
    }
}
