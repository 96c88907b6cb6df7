using NetResilience.Networks;

namespace NetResilience.Formats.Storage;

internal enum FileFormat
{
    Text,
    Zip,

    Sqlite,
    Hdf5,
    Shapefile,
    Dbase,
}

/// <summary>Tells a file's format, and says how to convert one that is not read.</summary>
internal static class FileFormats
{
    private const string ToGeoPackage = "convert it with GDAL: ogr2ogr -f GPKG roads.gpkg FILE";
    private const string Geodatabase = $"an Esri geodatabase, which is not read; {ToGeoPackage}";

    /// <summary>In lower case, and without a closing <c>.gz</c>.</summary>
    public static string Extension(string path)
    {
        string unpacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        return Path.GetExtension(Path.TrimEndingDirectorySeparator(unpacked)).ToLowerInvariant();
    }

    /// <exception cref="InputException">The format is not read, or the content is not what the name says.</exception>
    public static FileFormat Of(StoredFile file)
    {
        string extension = Extension(file.Path);
        if (Foreign(extension, file.Start) is { } foreign)
            throw file.Error($"this is {foreign}");
        FileFormat format = ByContent(file.Start, extension);
        if (format == FileFormat.Text && BinaryName(extension) is { } named && !IsPlainText(file))
            throw file.Error($"the file does not begin as {named} does; it is empty, damaged or of another format");
        return format;
    }

    /// <summary>Null unless the folder is a format that is not read.</summary>
    public static string? AdviceOnFolder(string path) => Extension(path) == ".gdb" ? $"this is {Geodatabase}" : null;

    /// <summary>With its article.</summary>
    public static string Name(this FileFormat format) =>
        format switch
        {
            FileFormat.Zip => "a workbook or a zip archive",

            FileFormat.Sqlite => "a GeoPackage or another SQLite database",
            FileFormat.Hdf5 => "an OMX matrix or another HDF5 file",
            FileFormat.Shapefile => "a shapefile",
            FileFormat.Dbase => "a dBase table",
            _ => "text",
        };

    private static bool IsPlainText(StoredFile file) => file.Length > 16 && !file.Start.AsSpan().Contains((byte)0);

    private static FileFormat ByContent(ReadOnlySpan<byte> start, string extension) =>
        start switch
        {
            [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] => FileFormat.Zip,

            [0x89, 0x48, 0x44, 0x46, ..] => FileFormat.Hdf5,
            [0, 0, 0x27, 0x0A, ..] => FileFormat.Shapefile,
            _ when start.StartsWith("SQLite format 3\0"u8) => FileFormat.Sqlite,
            _ when extension == ".dbf" && start.Contains((byte)0) => FileFormat.Dbase,
            _ => FileFormat.Text,
        };

    private static string? BinaryName(string extension) =>
        extension switch
        {
            ".gpkg" => "a GeoPackage",
            ".sqlite" => "an SQLite database",
            ".omx" => "an OMX file",
            ".shp" => "a shapefile",
            ".xlsx" => "a workbook",
            ".zip" => "a zip archive",
            _ => null,
        };

    private static string? Foreign(string extension, ReadOnlySpan<byte> start) =>
        extension switch
        {
            ".pbf" or ".osm" or ".o5m" => "OpenStreetMap data, which is not read; "
                + "make a network of it with osm2gmns or OSMnx, and give their links",
            ".kml" or ".kmz" => $"KML, which is not read; {ToGeoPackage}",
            ".gdbtable" or ".mdb" => Geodatabase,
            ".gml" or ".fgb" or ".mif" or ".gpx" or ".dxf" => $"a GIS format that is not read; {ToGeoPackage}",
            ".shx" or ".prj" or ".cpg" => "a part of a shapefile; name the .shp file beside it",
            ".graphml" => "GraphML, which is not read; save the graph with OSMnx's save_graph_geopackage",
            ".aem" => "an AequilibraE matrix, which is not read; export it from AequilibraE as OMX",
            ".ods" => "an OpenDocument spreadsheet, which is not read; save it as .xlsx or CSV",
            ".parquet" or ".feather" => "an Arrow or Parquet table, which is not read; save it as CSV or GeoPackage",
            ".ver" or ".mat" or ".emx" or ".dbd" => "a modelling package's own format, which is not read; "
                + "export the links as a shapefile or CSV, and the trips as OMX",
            ".tif" or ".tiff" => "a raster, which is not read; make polygons of it with GDAL's gdal_polygonize.py",
            ".xlsb" => "a binary workbook, which is not read; save it as .xlsx",
            _ when start is [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                "a workbook of an old Excel, or one under a password, which is not read; save it as .xlsx without one",
            _ when start.StartsWith("<?xml"u8) => "XML, which is not read; "
                + $"save it as CSV or, if it holds map data, {ToGeoPackage}",
            _ => null,
        };
}
