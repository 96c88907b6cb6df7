using System.Buffers.Binary;
using NetResilience.Formats.Storage;
using NetResilience.Networks;

namespace NetResilience.Formats.Sources;

/// <summary>Checks the sizes in a .shp file, since the library reserves whatever a damaged one asks for.</summary>
internal static class ShapeRecords
{
    public const int FileHeaderBytes = 100;

    private const int RecordHeaderBytes = 8;

    // A shape's type and bounds come before its counts.
    private const int CountsAt = 36;

    /// <exception cref="InputException">The file is cut short, or a record is larger than its room.</exception>
    public static void Check(StoredFile shapes)
    {
        // Lengths are in words of two bytes.
        long end =
            shapes.Length < FileHeaderBytes
                ? long.MaxValue
                : 2L * BinaryPrimitives.ReadInt32BigEndian(shapes.Start.AsSpan(24));
        if (shapes.Length < end)
            throw shapes.Error("the shapefile is cut short");

        using Stream stream = shapes.OpenSeekable();
        Span<byte> record = stackalloc byte[RecordHeaderBytes + CountsAt + 8];
        long start = FileHeaderBytes;
        for (int number = 1; start < end; number++)
        {
            record.Clear();
            stream.Position = start;
            stream.ReadAtLeast(record, record.Length, throwOnEndOfStream: false);
            long bytes = 2L * BinaryPrimitives.ReadUInt32BigEndian(record[4..]);
            start += RecordHeaderBytes + bytes;
            if (start > end || LeastBytes(record[RecordHeaderBytes..]) > bytes)
            {
                throw shapes.Error(
                    $"shape {number} is damaged; if the file was edited in place, "
                        + "GDAL makes a sound copy: ogr2ogr new.gpkg FILE"
                );
            }
        }
    }

    // The last digit of a type tells lines (3), polygons (5) and sets of points (8), with or without heights.
    private static long LeastBytes(ReadOnlySpan<byte> shape)
    {
        long first = BinaryPrimitives.ReadUInt32LittleEndian(shape[CountsAt..]);
        long second = BinaryPrimitives.ReadUInt32LittleEndian(shape[(CountsAt + 4)..]);
        return (BinaryPrimitives.ReadUInt32LittleEndian(shape) % 10) switch
        {
            3 or 5 => CountsAt + 8 + 4 * first + 16 * second,
            8 => CountsAt + 4 + 16 * first,
            _ => 4,
        };
    }
}
