using Microsoft.Data.Sqlite;
using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Tables;
using NetResilience.Networks;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using Position = NetResilience.Networks.Position;

namespace NetResilience.Formats.Geo;

/// <summary>Writes tables as a GeoPackage 1.2. Equal tables give equal bytes.</summary>
internal sealed class GeoPackageWriter : IDisposable
{
    private const int UndefinedPlane = -1;
    private const int Wgs84 = 4326;
    private const int OwnSystem = 100_000;

    private const string Schema = """
        PRAGMA application_id = 0x47504B47;
        PRAGMA user_version = 10200;
        PRAGMA journal_mode = OFF;
        PRAGMA synchronous = OFF;
        BEGIN;
        CREATE TABLE gpkg_spatial_ref_sys (
            srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
            organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
        CREATE TABLE gpkg_contents (
            table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
            description TEXT DEFAULT '',
            last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
            min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
            srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
        CREATE TABLE gpkg_geometry_columns (
            table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
            geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
            z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
        INSERT INTO gpkg_spatial_ref_sys VALUES
            ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
            ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
        """;

    private readonly SqliteConnection _connection;
    private readonly GeoPackageGeoWriter _geometries = new() { HandleOrdinates = Ordinates.XY };

    private GeoPackageWriter(string path)
    {
        _connection = new(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ConnectionString);
        _connection.Open();
    }

    /// <param name="network">Gives the coordinate system, and the notice that each table carries.</param>
    /// <exception cref="IOException">The folder for temporary files cannot take the database.</exception>
    public static void Write(Network network, IEnumerable<OutputTable> tables, Stream stream)
    {
        using var scratch = new ScratchFolder();
        string path = scratch.NewPath();
        try
        {
            using var writer = new GeoPackageWriter(path);
            writer.Write(network, tables);
        }
        catch (SqliteException fault)
        {
            throw new IOException(fault.Message, fault);
        }

        using FileStream written = File.OpenRead(path);
        written.CopyTo(stream);
    }

    public void Dispose() => _connection.Dispose();

    private void Write(Network network, IEnumerable<OutputTable> tables)
    {
        Execute(Schema);
        AddSystem(NetworkInfo.Wgs84);
        string? crs = network.Info.Crs ?? (network.IsGeographic() ? NetworkInfo.Wgs84 : null);
        int system = crs switch
        {
            null => UndefinedPlane,
            NetworkInfo.Wgs84 => Wgs84,
            _ => AddSystem(crs),
        };
        foreach (OutputTable table in tables)
            Add(table, system, network.Info.Notice ?? "");
        Execute("COMMIT");
    }

    private int AddSystem(string name)
    {
        var system = CoordinateSystem.Of(name);
        if (system is { EpsgCode: null, Definition: null })
            return UndefinedPlane;
        int id = system.EpsgCode ?? OwnSystem;
        string authority = system.EpsgCode is null ? "NONE" : "EPSG";
        Insert(
            "gpkg_spatial_ref_sys",
            [
                [system.Title, id, authority, id, system.Definition?.Text ?? "undefined", null],
            ]
        );
        return id;
    }

    private void Add(OutputTable table, int system, string notice)
    {
        bool hasGeometry = table.GeometryType is not null;
        IEnumerable<string> columns = table.Columns.Select(column =>
            $"{SqliteLayer.Quoted(column.Name)} {(column.IsNumber ? "REAL" : "TEXT")}"
        );
        string geometry = hasGeometry ? $", geom {table.GeometryType}" : "";
        Execute(
            $"CREATE TABLE {SqliteLayer.Quoted(table.Name)} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT "
                + $"NULL, {string.Join(", ", columns)}{geometry})"
        );
        Insert(
            table.Name,
            table.Rows.Select<OutputRow, object?[]>(row =>
                hasGeometry ? [null, .. row.Cells, Blob(row.Points, system)] : [null, .. row.Cells]
            )
        );

        string kind = hasGeometry ? "features" : "attributes";
        Insert(
            "gpkg_contents",
            [
                [
                    table.Name,
                    kind,
                    table.Name,
                    notice,
                    "2000-01-01T00:00:00.000Z",
                    null,
                    null,
                    null,
                    null,
                    hasGeometry ? system : null,
                ],
            ]
        );
        if (hasGeometry)
        {
            Insert(
                "gpkg_geometry_columns",
                [
                    [table.Name, "geom", table.GeometryType, system, 0, 0],
                ]
            );
        }
    }

    private byte[]? Blob(IReadOnlyList<Position>? points, int system)
    {
        if (points is null or [])
            return null;
        Coordinate[] coordinates = [.. points.Select(point => new Coordinate(point.X, point.Y))];
        Geometry geometry = coordinates is [Coordinate only] ? new Point(only) : new LineString(coordinates);
        geometry.SRID = system;
        return _geometries.Write(geometry);
    }

    private void Execute(string sql)
    {
        using SqliteCommand command = _connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    // Every value goes in as a parameter, and a number that is not finite as null.
    private void Insert(string table, IEnumerable<object?[]> rows)
    {
        using SqliteCommand command = _connection.CreateCommand();
        foreach (object?[] row in rows)
        {
            if (command.Parameters.Count == 0)
            {
                string[] names = [.. row.Select((_, index) => $"$v{index}")];
                command.CommandText = $"INSERT INTO {SqliteLayer.Quoted(table)} VALUES ({string.Join(", ", names)})";
                command.Parameters.AddRange(names.Select(name => new SqliteParameter { ParameterName = name }));
            }

            for (int index = 0; index < row.Length; index++)
            {
                bool isNull = row[index] is null || (row[index] is double number && !double.IsFinite(number));
                command.Parameters[index].Value = isNull ? DBNull.Value : row[index];
            }

            command.ExecuteNonQuery();
        }
    }
}
