using System.Buffers.Binary;
using Microsoft.Data.Sqlite;
using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Storage;
using NetTopologySuite.IO;

namespace NetResilience.Formats.Sources;

/// <summary>A table of a GeoPackage, or of a SpatiaLite database such as an AequilibraE project's.</summary>
internal sealed class SqliteLayer : Layer
{
    private const string Format = "GeoPackage or SQLite database";

    private readonly StoredFile _file;
    private readonly Listing _listing;
    private readonly bool _isAlone;
    private readonly Lazy<(string[] Names, int? Key)> _columns;

    private SqliteLayer(StoredFile file, Listing listing, bool isAlone)
    {
        _file = file;
        _listing = listing;
        _isAlone = isAlone;
        _columns = new(() => BinaryFaults.Reading(Path, Format, ReadColumns));
    }

    public override string Path => _isAlone ? _file.Path : $"{_file.Path}, layer {Name}";

    public override string Name => _listing.Table;

    public override string[] Columns => _columns.Value.Names;

    public override int? KeyColumn => _columns.Value.Key;

    public override string? Crs => _listing.Crs is null ? null : field ??= CoordinateSystem.NameOf(_listing.Crs);

    public override GeometryKind Kind
    {
        get
        {
            if (_listing.GeometryColumn is null)
                return GeometryKind.None;

            // A layer may be declared to hold any geometry.
            GeometryKind declared = KindOf(_listing.GeometryType);
            if (declared != GeometryKind.Other)
                return declared;
            return KindOf(Features().FirstOrDefault(row => row.Geometry is not null).Geometry?.GeometryType ?? "");
        }
    }

    /// <summary>The tables that hold a user's data.</summary>
    public static RowSource[] AllIn(StoredFile file)
    {
        RefuseIncomplete(file);
        List<Listing> listings = BinaryFaults.Reading(file.Path, Format, () => List(file));
        return [.. listings.Select(listing => new SqliteLayer(file, listing, isAlone: listings.Count == 1))];
    }

    /// <summary>A name as SQL takes it, whatever characters it has.</summary>
    public static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    public override IEnumerable<SourceRow> Features() => BinaryFaults.Enumerating(Path, Format, Read());

    public override bool HasMoreRowsThan(int limit) =>
        BinaryFaults.Reading(Path, Format, () =>
            Query(_file, $"SELECT 1 FROM {Quoted(Name)} LIMIT 1 OFFSET {limit}").Any()
        );

    private static void RefuseIncomplete(StoredFile file)
    {
        if (file.DiskPath is null)
            throw file.Error("a database must be a plain file on a disk; unpack it first");
        if (new FileInfo(file.DiskPath + "-wal") is { Exists: true, Length: > 0 })
        {
            throw file.Error(
                "its latest changes are still in the -wal file beside it; close it in the program that has it open"
            );
        }

        // SQLite reads a file that was cut short for as long as it needs no missing page.
        ReadOnlySpan<byte> header = file.Start;
        if (header.Length < 100)
            throw file.Error("the database is cut short");
        long pageSize = BinaryPrimitives.ReadUInt16BigEndian(header[16..]);
        long pages = BinaryPrimitives.ReadUInt32BigEndian(header[28..]);
        bool countsPages = header[24..28].SequenceEqual(header[92..96]);
        if (countsPages && file.Length < pages * (pageSize == 1 ? 65536 : pageSize))
            throw file.Error("the database is cut short");
    }

    // The reader stands on each row in turn. The file is never locked or written, and has no say in what SQL runs.
    private static IEnumerable<SqliteDataReader> Query(StoredFile file, string sql)
    {
        string path = Uri.EscapeDataString(System.IO.Path.GetFullPath(file.DiskPath!).Replace('\\', '/'));
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = $"file:{path}?immutable=1",
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        using var connection = new SqliteConnection(settings.ConnectionString);
        connection.Open();
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        using SqliteDataReader reader = command.ExecuteReader();
        while (reader.Read())
            yield return reader;
    }

    private static List<Listing> List(StoredFile file)
    {
        const string Tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 ORDER BY name";
        string[] tables = [.. Query(file, Tables).Select(row => row.GetString(0))];
        bool IsTable(string name) => tables.Contains(name, StringComparer.OrdinalIgnoreCase);

        IEnumerable<string> names = tables.Where(name => !name.StartsWith("sqlite_", StringComparison.Ordinal));
        string? geometries = null;
        if (IsTable("gpkg_contents"))
        {
            const string Contents =
                "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes') ORDER BY 1";
            names = Query(file, Contents).Select(row => row.GetString(0)).Where(IsTable);
        }

        if (IsTable("gpkg_geometry_columns") && IsTable("gpkg_spatial_ref_sys"))
        {
            geometries = """
                SELECT table_name, column_name, geometry_type_name,
                    CASE WHEN upper(organization) = 'EPSG' THEN 'EPSG:' || organization_coordsys_id
                    WHEN srs_id > 0 AND definition LIKE '%CS[%' AND definition NOT LIKE 'LOCAL%' THEN definition END
                FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
                """;
        }
        else if (IsTable("geometry_columns"))
        {
            geometries = """
                SELECT f_table_name, f_geometry_column, '', CASE WHEN srid > 0 THEN 'EPSG:' || srid END
                FROM geometry_columns
                """;
        }

        Listing[] spatial = geometries is null ? [] : [.. Query(file, geometries).Select(Listing.Of)];
        Listing ListingOf(string name) =>
            Array.Find(spatial, listing => listing.Table.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? new Listing(name, null, "", null);
        return [.. names.Select(ListingOf)];
    }

    private static string CellOf(SqliteDataReader row, int column) =>
        row.GetValue(column) switch
        {
            byte[] => "(binary data)",
            object value => TextOf(value),
        };

    private static SourceRow WithGeometry(SourceRow row, byte[] blob, GeoPackageGeoReader reader)
    {
        try
        {
            return row with
            {
                Geometry = blob is [(byte)'G', (byte)'P', ..] ? reader.Read(blob) : SpatiaLiteGeometry.Read(blob),
            };
        }
        catch (Exception fault)
        {
            // A damaged count of points asks for more memory than there is, so that too is the shape's fault.
            bool isCurved = fault.Message.Contains("type not recognized", StringComparison.Ordinal);
            return row with { GeometryFault = isCurved ? SourceRow.Curved : "its bytes are damaged" };
        }
    }

    private (string[], int?) ReadColumns()
    {
        var names = new List<string>();
        int? key = null;
        foreach (SqliteDataReader column in Query(_file, $"PRAGMA table_info({Quoted(Name)})"))
        {
            string name = column.GetString(1);
            if (name.Equals(_listing.GeometryColumn, StringComparison.OrdinalIgnoreCase))
                continue;
            if (column.GetInt32(5) == 1 && column.GetString(2).Equals("INTEGER", StringComparison.OrdinalIgnoreCase))
                key = names.Count;
            names.Add(name);
        }

        return ([.. names], key);
    }

    private IEnumerable<SourceRow> Read()
    {
        string[] selected = [.. Columns.Select(Quoted), _listing.GeometryColumn is { } name ? Quoted(name) : "NULL"];
        var geometries = new GeoPackageGeoReader();
        int line = 0;
        foreach (SqliteDataReader stored in Query(_file, $"SELECT {string.Join(", ", selected)} FROM {Quoted(Name)}"))
        {
            string[] cells = new string[Columns.Length];
            for (int column = 0; column < cells.Length; column++)
                cells[column] = CellOf(stored, column);
            var row = new SourceRow(++line, Trimmed(cells));
            yield return stored.GetValue(cells.Length) is byte[] blob ? WithGeometry(row, blob, geometries) : row;
        }
    }

    private sealed record Listing(string Table, string? GeometryColumn, string GeometryType, string? Crs)
    {
        public static Listing Of(SqliteDataReader row) =>
            new(row.GetString(0), row.GetString(1), row.GetString(2), row.IsDBNull(3) ? null : row.GetString(3));
    }
}
