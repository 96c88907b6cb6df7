using NetResilience.Formats.Gmns;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using static NetResilience.Formats.Tables.CsvLine;

namespace NetResilience.Formats;

/// <summary>The files of a network in one format, each with the way to write it.</summary>
/// <param name="Notes">What the format could not hold as it was.</param>
public sealed record WrittenNetwork(IReadOnlyList<(string Name, Action<TextWriter> Write)> Files, IReadOnlyList<string> Notes);

/// <summary>Writes a network and its demand so that they read back with the same equilibrium.</summary>
public static class NetworkWriter
{
    // TNTP multiplies the free-flow time, so a link that has none and still congests needs a token one.
    private const double TokenTime = 1e-10;

    public static WrittenNetwork Gmns(Network network, Demand? demand)
    {
        bool hasZones = network.Nodes.Any(node => node.ZoneId is not null);
        bool[] isZone = Zones(network, demand);
        string Zone(int node) => hasZones ? network.Nodes[node].ZoneId ?? "" : isZone[node] ? network.Nodes[node].Id : "";
        LengthUnit? unit = Units.LengthOf(network.Info.MetresPerLength);
        SpeedUnit speedUnit = unit is LengthUnit.Mile or LengthUnit.Foot ? SpeedUnit.MilesPerHour : SpeedUnit.KilometresPerHour;

        void WriteConfig(TextWriter writer)
        {
            Write(writer, "dataset_name", "long_length", "speed", "crs", "geometry_field_format");
            string speed = unit is null ? "" : speedUnit == SpeedUnit.MilesPerHour ? "mph" : "kph";
            Write(writer, network.Info.Notice == IowaStandIn.Notice ? GmnsConfig.IowaName : "", unit?.Name() ?? "", speed, network.Info.Crs ?? "", "wkt");
        }

        void WriteNodes(TextWriter writer)
        {
            Write(writer, "node_id", "name", "x_coord", "y_coord", "zone_id", "node_type");
            foreach ((int index, Node node) in network.Nodes.Index())
                Write(writer, node.Id, node.Name ?? "", Number(node.Position?.X), Number(node.Position?.Y), Zone(index), node.AllowsThroughTraffic ? "" : "centroid");
        }

        void WriteLinks(TextWriter writer)
        {
            Write(writer, "link_id", "name", "from_node_id", "to_node_id", "directed", "length", "lanes", "capacity", "free_speed", "toll", "VDF_fftt", "VDF_alpha", "VDF_beta", "VDF_delay", "geometry");
            foreach (Link link in network.Links)
            {
                (double time, double delay) = (link.Delay.FreeFlowTime, link.Delay.DelayAtCapacity);
                string speed = unit is null || time == 0 ? "" : Number(Math.Round(60 * link.Length / time * unit.Value.Metres() / speedUnit.MetresPerHour(), 6));
                Write(
                    writer, link.Id, link.Name ?? "", network.Nodes[link.From].Id, network.Nodes[link.To].Id, "true", Number(link.Length), Number(link.Lanes), Factor(link.Capacity, link.Lanes ?? 1),
                    speed, Number(link.Toll), Number(time), Factor(delay, time), Number(link.Delay.Power), time == 0 && delay > 0 ? Number(delay) : "", link.Shape.IsEmpty ? "" : WellKnownText.Of(link.Shape));
            }
        }

        void WriteDemand(TextWriter writer)
        {
            Write(writer, "o_zone_id", "d_zone_id", "volume");
            foreach (TripPair pair in demand!.Pairs)
                Write(writer, Zone(pair.Origin), Zone(pair.Destination), Number(pair.Volume));
        }

        List<(string, Action<TextWriter>)> files = [("config.csv", WriteConfig), ("node.csv", WriteNodes), ("link.csv", WriteLinks)];
        files.AddRange(demand is null ? [] : [("demand.csv", WriteDemand)]);
        return new WrittenNetwork(files, [.. DemandNotes(demand), .. unit is null ? ["the source names no units, so times are written as they are and will be read as minutes"] : (string[])[]]);
    }

    /// <param name="name">Begins the files' names.</param>
    public static WrittenNetwork Tntp(Network network, Demand? demand, string name)
    {
        // TNTP wants zones first, and of those the ones without through traffic.
        bool[] isZone = Zones(network, demand);
        bool isNumbered = network.Nodes.Index().All(node => node.Item.Id == $"{node.Index + 1}") && network.Nodes.SkipWhile(node => !node.AllowsThroughTraffic).All(node => node.AllowsThroughTraffic);
        int[] order = [.. Enumerable.Range(0, isZone.Length).OrderBy(node => isNumbered || !network.Nodes[node].AllowsThroughTraffic ? 0 : isZone[node] ? 1 : 2)];
        int[] numbers = new int[order.Length];
        foreach ((int place, int node) in order.Index())
            numbers[node] = place + 1;
        int zoneCount = Array.FindLastIndex(order, node => isZone[node]) + 1;
        string notice = network.Info.Notice is { } text ? $"~ {text}\n" : "";

        void WriteLinks(TextWriter writer)
        {
            writer.Write($"<NUMBER OF ZONES> {zoneCount}\n<NUMBER OF NODES> {order.Length}\n<FIRST THRU NODE> {1 + network.Nodes.Count(node => !node.AllowsThroughTraffic)}\n");
            writer.Write($"<NUMBER OF LINKS> {network.Links.Length}\n<END OF METADATA>\n\n{notice}~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;\n");
            foreach (Link link in network.Links)
            {
                double time = NeedsTokenTime(link) ? TokenTime : link.Delay.FreeFlowTime;
                writer.Write($"\t{numbers[link.From]}\t{numbers[link.To]}\t{Number(link.Capacity)}\t{Number(link.Length)}\t{Number(time)}\t{Factor(link.Delay.DelayAtCapacity, time)}\t{Number(link.Delay.Power)}\t0\t{Number(link.Toll)}\t1\t;\n");
            }
        }

        void WriteTrips(TextWriter writer)
        {
            writer.Write($"<NUMBER OF ZONES> {zoneCount}\n<TOTAL OD FLOW> {Number(demand!.TotalVolume)}\n<END OF METADATA>\n");
            foreach (IGrouping<int, TripPair> origin in demand.Pairs.GroupBy(pair => numbers[pair.Origin]).OrderBy(origin => origin.Key))
            {
                writer.Write($"\nOrigin {origin.Key}\n");
                foreach (TripPair[] line in origin.OrderBy(pair => numbers[pair.Destination]).Chunk(5))
                    writer.Write($"{string.Concat(line.Select(pair => $"  {numbers[pair.Destination]} : {Number(pair.Volume)};"))}\n");
            }
        }

        void WriteNodes(TextWriter writer)
        {
            writer.Write("Node\tX\tY\t;\n");
            foreach (int node in order)
                writer.Write(network.Nodes[node].Position is var (x, y) ? $"{numbers[node]}\t{Number(x)}\t{Number(y)}\t;\n" : "");
        }

        void WriteIds(TextWriter writer)
        {
            Write(writer, "kind", "number", "id", "zone_id");
            foreach (int node in order)
                Write(writer, "node", $"{numbers[node]}", network.Nodes[node].Id, network.Nodes[node].ZoneId ?? "");
            foreach ((int index, Link link) in network.Links.Index())
                Write(writer, "link", $"{index + 1}", link.Id, "");
        }

        bool keepsIds = isNumbered && network.Nodes.All(node => (node.ZoneId ?? node.Id) == node.Id) && network.Links.Index().All(link => link.Item.Id == $"{link.Index + 1}");
        List<(string, Action<TextWriter>)> files = [($"{name}_net.tntp", WriteLinks)];
        files.AddRange(demand is null ? [] : [($"{name}_trips.tntp", WriteTrips)]);
        files.AddRange(network.Nodes.Any(node => node.Position is not null) ? [($"{name}_node.tntp", WriteNodes)] : []);
        files.AddRange(keepsIds ? [] : [("ids.csv", WriteIds)]);
        List<string> notes = [.. DemandNotes(demand)];
        notes.AddRange(keepsIds ? [] : ["TNTP numbers its nodes and links; ids.csv gives the id that each had"]);
        notes.AddRange(network.Links.Any(link => link.Lanes is not null || link.Name is not null || !link.Shape.IsEmpty) ? ["TNTP has no lanes, names or shapes of links; capacities are those of all lanes"] : []);
        notes.AddRange(network.Links.Any(NeedsTokenTime) ? [$"links that congest but have no free-flow time get one of {Number(TokenTime)}, as TNTP needs"] : []);
        return new WrittenNetwork(files, notes);
    }

    private static bool NeedsTokenTime(Link link) => link.Delay is { FreeFlowTime: 0, DelayAtCapacity: > 0 };

    private static bool[] Zones(Network network, Demand? demand)
    {
        bool[] isZone = [.. network.Nodes.Select(node => !node.AllowsThroughTraffic || node.ZoneId is not null)];
        foreach (TripPair pair in demand?.Pairs ?? [])
            isZone[pair.Origin] = isZone[pair.Destination] = true;
        return isZone;
    }

    private static string[] DemandNotes(Demand? demand) =>
        demand is null ? ["there is no demand, so only the network is written"]
        : demand.IntrazonalVolume > 0 ? [$"{Text.Wording.Figure(demand.IntrazonalVolume)} trips within a zone use no link and are not written"]
        : [];
}
