using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Dbf;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using NetTopologySuite.IO.Esri.Shp;
using NetTopologySuite.IO.Esri.Shp.Readers;

namespace NetResilience.Formats.Sources;

/// <summary>A shapefile with the .dbf, .prj and .cpg beside it, or a dBase table alone.</summary>
internal sealed class ShapefileLayer : Layer
{
    private const string Format = "shapefile or dBase table";

    private readonly StoredFile? _shapes;
    private readonly StoredFile _table;
    private readonly Encoding? _encoding;
    private readonly int _count;

    private ShapefileLayer(StoredFile? shapes, StoredFile table, InputLog log)
    {
        _shapes = shapes;
        _table = table;
        _count = CountRecords(table);
        _encoding = EncodingOf(TextBeside(table.Path, ".cpg", log), table, log);
        using var reader = new DbfReader(table.OpenSeekable(), _encoding);
        Columns = [.. reader.Fields.Select(field => field.Name)];
        if (shapes is null)
            return;

        Kind = KindOf(((ShapeType)BinaryPrimitives.ReadInt32LittleEndian(shapes.Start.AsSpan(32))).ToString());
        if (TextBeside(shapes.Path, ".prj", log) is { Length: > 0 } system)
            Crs = CoordinateSystem.NameOf(system);
        if (Crs is not null && CoordinateSystem.Of(Crs).Definition is null)
        {
            log.Warn(
                Beside(shapes.Path, ".prj")!,
                null,
                "this is no coordinate system that can be read, so the unit of the coordinates is not known"
            );
        }
    }

    public override string Path => (_shapes ?? _table).Path;

    public override string[] Columns { get; }

    public override GeometryKind Kind { get; }

    public override string? Crs { get; }

    public static RowSource OfShapes(StoredFile shapes, InputLog log)
    {
        ShapeRecords.Check(shapes);

        string table = Beside(shapes.Path, ".dbf")
            ?? throw shapes.Error("the .dbf file that holds its columns is not beside it");
        return BinaryFaults.Reading(table, Format, () => new ShapefileLayer(shapes, new StoredFile(table, log), log));
    }

    public static RowSource OfTable(StoredFile table, InputLog log) =>
        BinaryFaults.Reading(table.Path, Format, () => new ShapefileLayer(shapes: null, table, log));

    public override bool HasMoreRowsThan(int limit) => _count > limit;

    public override IEnumerable<SourceRow> Features() => BinaryFaults.Enumerating(Path, Format, Read());

    private static string? Beside(string path, string extension) =>
        Array.Find(
            [
                System.IO.Path.ChangeExtension(path, extension),
                System.IO.Path.ChangeExtension(path, extension.ToUpperInvariant()),
            ],
            File.Exists
        );

    private static string? TextBeside(string path, string extension, InputLog log) =>
        Beside(path, extension) is { } found
            ? Encoding.UTF8.GetString(new StoredFile(found, log).ReadAll()).Trim('\uFEFF').Trim()
            : null;

    private static int CountRecords(StoredFile table)
    {
        ReadOnlySpan<byte> header = table.Start;
        if (header.Length < 32)
            throw table.Error("the dBase table is cut short");
        long count = BinaryPrimitives.ReadUInt32LittleEndian(header[4..]);
        int headerBytes = BinaryPrimitives.ReadUInt16LittleEndian(header[8..]);
        int recordBytes = BinaryPrimitives.ReadUInt16LittleEndian(header[10..]);
        if (recordBytes == 0 || table.Length < headerBytes + count * recordBytes)
            throw table.Error("the dBase table is cut short");
        return (int)count;
    }

    // Null leaves it to the code in the table's header.
    private static Encoding? EncodingOf(string? name, StoredFile table, InputLog log)
    {
        const int LanguageCode = 29;
        if (name is null && table.Start[LanguageCode] != 0)
            return null;
        if (name is null)
        {
            return Utf8.IsValid(table.ReadAll().AsSpan(32))
                ? Encoding.UTF8
                : CodePagesEncodingProvider.Instance.GetEncoding(1252);
        }

        if (name.Contains("UTF", StringComparison.OrdinalIgnoreCase) || name == "65001")
            return Encoding.UTF8;
        if (name.Replace("-", "").EndsWith("88591", StringComparison.Ordinal))
            return Encoding.Latin1;

        Encoding? known = int.TryParse(name.Split(' ')[^1], out int page)
            ? CodePagesEncodingProvider.Instance.GetEncoding(page)
            : CodePagesEncodingProvider.Instance.GetEncoding(name);
        if (known is null)
        {
            log.Warn(
                table.Path,
                null,
                $"the encoding {Wording.Quote(name)} in the .cpg file is unknown, so text is read as UTF-8"
            );
        }

        return known ?? Encoding.UTF8;
    }

    private IEnumerable<SourceRow> Read()
    {
        var options = new ShapefileReaderOptions { GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes };
        using var table = new DbfReader(_table.OpenSeekable(), _encoding);
        using ShpReader? shapes = _shapes is null ? null : Shp.OpenRead(_shapes.OpenSeekable(), options);
        for (int line = 1; table.Read(out bool isDeleted); line++)
        {
            if (shapes?.Read() == false)
                throw new InvalidDataException("it has fewer shapes than its .dbf file has rows");
            string[] cells = [.. table.Fields.Select(field => TextOf(field.Value))];
            if (!isDeleted)
                yield return new SourceRow(line, Trimmed(cells)) { Geometry = shapes?.Geometry };
        }

        if (shapes?.Read() == true)
        {
            throw new InvalidDataException(
                "it has more shapes than its .dbf file has rows; if it was edited in place, "
                    + "GDAL makes a sound copy: ogr2ogr new.gpkg FILE"
            );
        }
    }
}
