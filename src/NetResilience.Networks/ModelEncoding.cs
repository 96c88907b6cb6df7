using System.ComponentModel;

namespace NetResilience.Networks;

/// <summary>
/// The bytes that a model is hashed by and sent as. They hold only what a solve reads, so positions,
/// names, zone ids and trips within a zone do not come back. Journals name models by this hash: keep the layout.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ModelEncoding
{
    private const int MinNodeBytes = 2;
    private const int MinLinkBytes = 65;
    private const int PairBytes = 16;
    private const double UnknownLanes = -1;

    public static byte[] Encode(TrafficModel model)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(model.Network.Nodes.Length);
        foreach (Node node in model.Network.Nodes)
        {
            writer.Write(node.Id);
            writer.Write(node.AllowsThroughTraffic);
        }

        writer.Write(model.Network.Links.Length);
        foreach (Link link in model.Network.Links)
        {
            writer.Write(link.Id);
            writer.Write(link.From);
            writer.Write(link.To);
            writer.Write(link.Capacity);
            writer.Write(link.Delay.FreeFlowTime);
            writer.Write(link.Delay.DelayAtCapacity);
            writer.Write(link.Delay.Power);
            writer.Write(link.Length);
            writer.Write(link.Toll);
            writer.Write(link.Lanes ?? UnknownLanes);
        }

        writer.Write(model.Demand.Pairs.Length);
        foreach (TripPair pair in model.Demand.Pairs)
        {
            writer.Write(pair.Origin);
            writer.Write(pair.Destination);
            writer.Write(pair.Volume);
        }

        writer.Write(model.TollWeight);
        writer.Write(model.DistanceWeight);
        return bytes.ToArray();
    }

    /// <summary>Checks each count against the bytes that are left before it takes memory.</summary>
    /// <exception cref="InvalidDataException">The bytes are not a valid model.</exception>
    public static TrafficModel Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            Node[] nodes = ReadList(reader, MinNodeBytes, ReadNode);
            Link[] links = ReadList(reader, MinLinkBytes, ReadLink);
            TripPair[] pairs = ReadList(reader, PairBytes, ReadPair);
            var network = new Network(nodes, links);
            var demand = new Demand(pairs);
            double tollWeight = reader.ReadDouble();
            double distanceWeight = reader.ReadDouble();
            return new TrafficModel(network, demand, tollWeight, distanceWeight);
        }
        catch (Exception cause) when (cause is IOException or ArgumentException or FormatException)
        {
            throw new InvalidDataException($"Not a valid model: {cause.Message}", cause);
        }
    }

    private static Node ReadNode(BinaryReader reader) =>
        new(Id: reader.ReadString(), AllowsThroughTraffic: reader.ReadBoolean());

    private static Link ReadLink(BinaryReader reader)
    {
        string id = reader.ReadString();
        int from = reader.ReadInt32();
        int to = reader.ReadInt32();
        double capacity = reader.ReadDouble();
        var delay = new DelayFunction(
            freeFlowTime: reader.ReadDouble(),
            delayAtCapacity: reader.ReadDouble(),
            power: reader.ReadDouble()
        );
        double length = reader.ReadDouble();
        double toll = reader.ReadDouble();
        double lanes = reader.ReadDouble();
        return new Link(id, from, to, capacity, delay)
        {
            Length = length,
            Toll = toll,
            Lanes = lanes == UnknownLanes ? null : lanes,
        };
    }

    private static TripPair ReadPair(BinaryReader reader) =>
        new(Origin: reader.ReadInt32(), Destination: reader.ReadInt32(), Volume: reader.ReadDouble());

    private static T[] ReadList<T>(BinaryReader reader, int minItemBytes, Func<BinaryReader, T> readItem)
    {
        int count = reader.ReadInt32();
        long bytesLeft = reader.BaseStream.Length - reader.BaseStream.Position;
        if (count < 0 || (long)count * minItemBytes > bytesLeft)
            throw new EndOfStreamException($"It claims {count} items, more than it has room for.");
        var items = new T[count];
        for (int i = 0; i < count; i++)
            items[i] = readItem(reader);
        return items;
    }
}
