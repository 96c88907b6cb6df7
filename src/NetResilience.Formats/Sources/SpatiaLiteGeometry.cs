using NetTopologySuite.Geometries;

namespace NetResilience.Formats.Sources;

/// <summary>Reads the points and lines of SpatiaLite's own encoding, with any heights and measures left out.</summary>
internal static class SpatiaLiteGeometry
{
    // A start mark, the byte order, the system's id, the bounding box, and a mark for its end.
    private const int HeaderBytes = 39;

    /// <exception cref="InvalidDataException">It is another geometry, compressed, or damaged.</exception>
    public static Geometry Read(byte[] blob)
    {
        if (blob is not [0, 1, .., 0xFE] || blob.Length <= HeaderBytes)
            throw new InvalidDataException("it is not little-endian SpatiaLite");
        using var reader = new BinaryReader(new MemoryStream(blob[HeaderBytes..]));
        return Read(reader, allowsParts: true);
    }

    // The type's thousands say which of the height and the measure each point has.
    private static Geometry Read(BinaryReader reader, bool allowsParts)
    {
        (int extras, int type) = Math.DivRem(reader.ReadInt32(), 1000);
        int skippedBytes = sizeof(double) * ((extras + 1) / 2);
        return (type, extras) switch
        {
            (1, <= 3) => new Point(ReadPoint(reader, skippedBytes)),
            (2, <= 3) => new LineString(ReadList(reader, () => ReadPoint(reader, skippedBytes))),
            (5, <= 3) when allowsParts => new MultiLineString(ReadList(reader, () => ReadPart(reader))),
            _ => throw new InvalidDataException("it is no uncompressed point or line"),
        };
    }

    private static LineString ReadPart(BinaryReader reader)
    {
        // Each part begins with a mark.
        reader.ReadByte();
        return (LineString)Read(reader, allowsParts: false);
    }

    private static Coordinate ReadPoint(BinaryReader reader, int skippedBytes)
    {
        var point = new Coordinate(reader.ReadDouble(), reader.ReadDouble());
        reader.BaseStream.Position += skippedBytes;
        return point;
    }

    // The list grows as it is read, since a damaged count may be huge.
    private static T[] ReadList<T>(BinaryReader reader, Func<T> readItem)
    {
        var items = new List<T>();
        for (int left = reader.ReadInt32(); left > 0; left--)
            items.Add(readItem());
        return [.. items];
    }
}
