namespace NetResilience.Networks;

/// <summary>
/// The bytes that a model is hashed by and sent as. They hold only what a solve reads, so positions,
/// names, zone ids and trips within a zone do not come back. Journals name models by this hash: keep the layout.
/// </summary>
public static class ModelEncoding
{
    private const int SmallestNode = 2;
    private const int SmallestLink = 65;
    private const int PairSize = 16;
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
            Node[] nodes = ReadList(reader, SmallestNode, () => new Node(reader.ReadString(), reader.ReadBoolean()));
            Link[] links = ReadList(reader, SmallestLink, () => ReadLink(reader));
            TripPair[] pairs = ReadList(reader, PairSize, () =>
                new TripPair(reader.ReadInt32(), reader.ReadInt32(), reader.ReadDouble())
            );
            return new TrafficModel(
                new Network(nodes, links),
                new Demand(pairs),
                reader.ReadDouble(),
                reader.ReadDouble()
            );
        }
        catch (Exception cause) when (cause is IOException or ArgumentException or FormatException)
        {
            throw new InvalidDataException($"Not a valid model: {cause.Message}", cause);
        }
    }

    private static Link ReadLink(BinaryReader reader) =>
        new(
            reader.ReadString(),
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadDouble(),
            new DelayFunction(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble())
        )
        {
            Length = reader.ReadDouble(),
            Toll = reader.ReadDouble(),
            Lanes = reader.ReadDouble() is not UnknownLanes and double lanes ? lanes : null,
        };

    private static T[] ReadList<T>(BinaryReader reader, int smallestItem, Func<T> readItem)
    {
        int count = reader.ReadInt32();
        if (count < 0 || (long)count * smallestItem > reader.BaseStream.Length - reader.BaseStream.Position)
            throw new EndOfStreamException($"It claims {count} items, more than it has room for.");
        var items = new T[count];
        for (int i = 0; i < count; i++)
            items[i] = readItem();
        return items;
    }
}
