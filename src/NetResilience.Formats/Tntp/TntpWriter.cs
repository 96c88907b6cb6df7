using NetResilience.Networks;
using static NetResilience.Formats.Tables.CsvLine;

namespace NetResilience.Formats.Tntp;

internal static class TntpWriter
{
    // TNTP multiplies the free-flow time, so a link that has none and still congests needs a token one.
    private const double TokenTime = 1e-10;

    public static WrittenNetwork Of(Network network, Demand? demand, bool[] isZone, string name)
    {
        // TNTP wants zones first, and of those the ones without through traffic.
        bool isNumbered =
            network.Nodes.Index().All(node => node.Item.Id == $"{node.Index + 1}")
            && network.Nodes.SkipWhile(node => !node.AllowsThroughTraffic).All(node => node.AllowsThroughTraffic);
        int[] order =
        [
            .. Enumerable
                .Range(0, isZone.Length)
                .OrderBy(node =>
                    isNumbered || !network.Nodes[node].AllowsThroughTraffic ? 0
                    : isZone[node] ? 1
                    : 2
                ),
        ];
        int[] numbers = new int[order.Length];
        foreach ((int place, int node) in order.Index())
            numbers[node] = place + 1;
        int zoneCount = Array.FindLastIndex(order, node => isZone[node]) + 1;
        string notice = network.Info.Notice is { } text ? $"~ {text}\n" : "";

        void WriteLinks(TextWriter writer)
        {
            writer.Write(
                $"<NUMBER OF ZONES> {zoneCount}\n<NUMBER OF NODES> {order.Length}\n<FIRST THRU NODE> {1 + network.Nodes.Count(node => !node.AllowsThroughTraffic)}\n"
            );
            writer.Write(
                $"<NUMBER OF LINKS> {network.Links.Length}\n<END OF METADATA>\n\n{notice}~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;\n"
            );
            foreach (Link link in network.Links)
            {
                double time = NeedsTokenTime(link) ? TokenTime : link.Delay.FreeFlowTime;
                writer.Write(
                    $"\t{numbers[link.From]}\t{numbers[link.To]}\t{Number(link.Capacity)}\t{Number(link.Length)}\t{Number(time)}\t{Factor(link.Delay.DelayAtCapacity, time)}\t{Number(link.Delay.Power)}\t0\t{Number(link.Toll)}\t1\t;\n"
                );
            }
        }

        void WriteTrips(TextWriter writer)
        {
            writer.Write(
                $"<NUMBER OF ZONES> {zoneCount}\n<TOTAL OD FLOW> {Number(demand!.TotalVolume)}\n<END OF METADATA>\n"
            );
            foreach (
                IGrouping<int, TripPair> origin in demand
                    .Pairs.GroupBy(pair => numbers[pair.Origin])
                    .OrderBy(origin => origin.Key)
            )
            {
                writer.Write($"\nOrigin {origin.Key}\n");
                foreach (TripPair[] line in origin.OrderBy(pair => numbers[pair.Destination]).Chunk(5))
                {
                    writer.Write(
                        $"{string.Concat(line.Select(pair => $"  {numbers[pair.Destination]} : {Number(pair.Volume)};"))}\n"
                    );
                }
            }
        }

        void WriteNodes(TextWriter writer)
        {
            writer.Write("Node\tX\tY\t;\n");
            foreach (int node in order)
            {
                writer.Write(
                    network.Nodes[node].Position is var (x, y) ? $"{numbers[node]}\t{Number(x)}\t{Number(y)}\t;\n" : ""
                );
            }
        }

        void WriteIds(TextWriter writer)
        {
            Write(writer, "kind", "number", "id", "zone_id");
            foreach (int node in order)
                Write(writer, "node", $"{numbers[node]}", network.Nodes[node].Id, network.Nodes[node].ZoneId ?? "");
            foreach ((int index, Link link) in network.Links.Index())
                Write(writer, "link", $"{index + 1}", link.Id, "");
        }

        bool keepsIds =
            isNumbered
            && network.Nodes.All(node => (node.ZoneId ?? node.Id) == node.Id)
            && network.Links.Index().All(link => link.Item.Id == $"{link.Index + 1}");
        List<(string, Action<TextWriter>)> files = [($"{name}_net.tntp", WriteLinks)];
        files.AddRange(demand is null ? [] : [($"{name}_trips.tntp", WriteTrips)]);
        files.AddRange(network.Nodes.Any(node => node.Position is not null) ? [($"{name}_node.tntp", WriteNodes)] : []);
        files.AddRange(keepsIds ? [] : [("ids.csv", WriteIds)]);
        List<string> notes = [];
        notes.AddRange(keepsIds ? [] : ["TNTP numbers its nodes and links; ids.csv gives the id that each had"]);
        notes.AddRange(
            network.Links.Any(link => link.Lanes is not null || link.Name is not null || !link.Shape.IsEmpty)
                ? ["TNTP has no lanes, names or shapes of links; capacities are those of all lanes"]
                : []
        );
        notes.AddRange(
            network.Links.Any(NeedsTokenTime)
                ? [$"links that congest but have no free-flow time get one of {Number(TokenTime)}, as TNTP needs"]
                : []
        );
        return new WrittenNetwork(files, notes);
    }

    private static bool NeedsTokenTime(Link link) => link.Delay is { FreeFlowTime: 0, DelayAtCapacity: > 0 };
}
