using NetResilience.Networks;
using static NetResilience.Formats.Tables.CsvLine;

namespace NetResilience.Formats.Tntp;

internal sealed class TntpWriter
{
    // TNTP multiplies the free-flow time, so a link that has none and still congests needs a token one.
    private const double TokenTime = 1e-10;

    private const int EntriesPerLine = 5;

    private readonly Network _network;
    private readonly Demand? _demand;

    // The nodes in the order of their TNTP numbers, and by node its number.
    private readonly int[] _order;
    private readonly int[] _numbers;
    private readonly int _zoneCount;
    private readonly bool _keepsNodeIds;

    /// <param name="isZone">By node.</param>
    public TntpWriter(Network network, Demand? demand, bool[] isZone)
    {
        _network = network;
        _demand = demand;
        _keepsNodeIds = IsNumberedAsTntp(network);
        _order = [.. Enumerable.Range(0, isZone.Length)];
        if (!_keepsNodeIds)
            _order = [.. _order.OrderBy(node => Precedence(network.Nodes[node], isZone[node]))];
        _numbers = new int[_order.Length];
        foreach ((int place, int node) in _order.Index())
            _numbers[node] = place + 1;
        _zoneCount = Array.FindLastIndex(_order, node => isZone[node]) + 1;
    }

    /// <param name="name">Begins the files' names.</param>
    public WrittenNetwork Files(string name)
    {
        List<(string, Action<TextWriter>)> files = [($"{name}_net.tntp", WriteLinks)];
        if (_demand is not null)
            files.Add(($"{name}_trips.tntp", WriteTrips));
        if (_network.Nodes.Any(node => node.Position is not null))
            files.Add(($"{name}_node.tntp", WriteNodes));

        List<string> notes = [];
        if (!KeepsAllIds())
        {
            files.Add(("ids.csv", WriteIds));
            notes.Add("TNTP numbers its nodes and links; ids.csv gives the id that each had");
        }

        if (_network.Links.Any(link => link.Lanes is not null || link.Name is not null || !link.Shape.IsEmpty))
            notes.Add("TNTP has no lanes, names or shapes of links; capacities are those of all lanes");
        if (_network.Info.Crs is not null && !_network.IsGeographic())
            notes.Add("TNTP does not name a coordinate system, so hazards must then be in that of the nodes");
        if (_network.Links.Any(NeedsTokenTime))
            notes.Add($"links that congest but have no free-flow time get one of {Number(TokenTime)}, as TNTP needs");
        return new WrittenNetwork(files, notes);
    }

    private static bool IsNumberedAsTntp(Network network) =>
        network.Nodes.Index().All(node => node.Item.Id == $"{node.Index + 1}")
        && network.Nodes.SkipWhile(node => !node.AllowsThroughTraffic).All(node => node.AllowsThroughTraffic);

    // TNTP wants zones first, and first among them the ones without through traffic.
    private static int Precedence(Node node, bool isZone)
    {
        if (!node.AllowsThroughTraffic)
            return 0;
        return isZone ? 1 : 2;
    }

    private static bool NeedsTokenTime(Link link) => link.Delay is { FreeFlowTime: 0, DelayAtCapacity: > 0 };

    private bool KeepsAllIds() =>
        _keepsNodeIds
        && _network.Nodes.All(node => (node.ZoneId ?? node.Id) == node.Id)
        && _network.Links.Index().All(link => link.Item.Id == $"{link.Index + 1}");

    private void WriteLinks(TextWriter writer)
    {
        writer.Write($"<NUMBER OF ZONES> {_zoneCount}\n");
        writer.Write($"<NUMBER OF NODES> {_order.Length}\n");
        writer.Write($"<FIRST THRU NODE> {1 + _network.Nodes.Count(node => !node.AllowsThroughTraffic)}\n");
        writer.Write($"<NUMBER OF LINKS> {_network.Links.Length}\n");
        writer.Write("<END OF METADATA>\n\n");
        if (_network.Info.Notice is { } notice)
            writer.Write($"~ {notice}\n");
        writer.Write(
            "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;\n"
        );
        foreach (Link link in _network.Links)
        {
            double time = NeedsTokenTime(link) ? TokenTime : link.Delay.FreeFlowTime;
            writer.Write(
                $"\t{_numbers[link.From]}\t{_numbers[link.To]}\t{Number(link.Capacity)}\t{Number(link.Length)}"
                    + $"\t{Number(time)}\t{Factor(link.Delay.DelayAtCapacity, time)}\t{Number(link.Delay.Power)}"
                    + $"\t0\t{Number(link.Toll)}\t1\t;\n"
            );
        }
    }

    private void WriteTrips(TextWriter writer)
    {
        writer.Write($"<NUMBER OF ZONES> {_zoneCount}\n");
        writer.Write($"<TOTAL OD FLOW> {Number(_demand!.TotalVolume)}\n");
        writer.Write("<END OF METADATA>\n");
        IEnumerable<IGrouping<int, TripPair>> origins = _demand.Pairs.GroupBy(pair => _numbers[pair.Origin]);
        foreach (IGrouping<int, TripPair> origin in origins.OrderBy(origin => origin.Key))
        {
            writer.Write($"\nOrigin {origin.Key}\n");
            foreach (TripPair[] line in origin.OrderBy(pair => _numbers[pair.Destination]).Chunk(EntriesPerLine))
            {
                foreach (TripPair pair in line)
                    writer.Write($"  {_numbers[pair.Destination]} : {Number(pair.Volume)};");
                writer.Write('\n');
            }
        }
    }

    private void WriteNodes(TextWriter writer)
    {
        writer.Write("Node\tX\tY\t;\n");
        foreach (int node in _order)
        {
            if (_network.Nodes[node].Position is { } position)
                writer.Write($"{_numbers[node]}\t{Number(position.X)}\t{Number(position.Y)}\t;\n");
        }
    }

    private void WriteIds(TextWriter writer)
    {
        Write(writer, "kind", "number", "id", "zone_id");
        foreach (int node in _order)
            Write(writer, "node", $"{_numbers[node]}", _network.Nodes[node].Id, _network.Nodes[node].ZoneId ?? "");
        foreach ((int index, Link link) in _network.Links.Index())
            Write(writer, "link", $"{index + 1}", link.Id, "");
    }
}
