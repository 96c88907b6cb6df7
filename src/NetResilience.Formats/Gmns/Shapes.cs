using System.Collections.Immutable;
using System.Runtime.InteropServices;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using NetTopologySuite.Operation.Linemerge;
using Position = NetResilience.Networks.Position;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// A row's geometry: its layer's, or else the well-known text in its cell <c>geometry</c>. A faulty one is only counted
/// for a warning.
/// </summary>
internal static class Shapes
{
    private const string LinePrefix = "LINESTRING";

    public static Position? Point(TableRow row) =>
        Read(row, Dimension.Point, "is not a point, so the node has no position") is [Position point, ..]
            ? point
            : null;

    /// <summary>The parts of a multi-line are joined where they meet. Empty if there is no sound line.</summary>
    public static ImmutableArray<Position> Line(TableRow row) =>
        Read(row, Dimension.Curve, "is not a line, so the link has no shape");

    /// <summary>As <see cref="Line(TableRow)"/>, for the text of another table.</summary>
    public static ImmutableArray<Position> Line(string text) =>
        PlainLine(text) ?? PointsOf(Joined(Parse(text)), Dimension.Curve);

    public static string Text(IEnumerable<Position> line)
    {
        IEnumerable<string> points = line.Select(point => $"{CsvLine.Number(point.X)} {CsvLine.Number(point.Y)}");
        return $"{LinePrefix} ({string.Join(", ", points)})";
    }

    private static ImmutableArray<Position> Read(TableRow row, Dimension dimension, string reading)
    {
        Geometry? geometry = row.Source.Geometry;
        if (geometry is null && row.Source.GeometryFault is null)
        {
            if (!row.HasValue("geometry"))
                return [];
            if (dimension == Dimension.Curve && PlainLine(row.Text("geometry")) is { } plain)
                return plain;
            geometry = Parse(row.Text("geometry"));
        }

        geometry = Joined(geometry);
        ImmutableArray<Position> points = PointsOf(geometry, dimension);
        if (points.IsEmpty)
        {
            row.Note(
                "geometry",
                row.Source.GeometryFault == SourceRow.Curved ? $"{reading}: {SourceRow.Curved}" : reading
            );
        }
        else if (geometry is MultiLineString { NumGeometries: > 1 })
        {
            row.Note(
                "geometry",
                "has parts that form no one line; they are joined in their order by straight pieces, which "
                    + "count as road"
            );
        }

        return points;
    }

    // Parts may be stored in any order and direction. The line runs as most of them do.
    private static Geometry? Joined(Geometry? geometry)
    {
        if (
            geometry is not MultiLineString { NumGeometries: > 1 } parts
            || !parts.Coordinates.All(point => point.IsValid)
        )
        {
            return geometry;
        }

        LineString[] lines = [.. parts.Geometries.Cast<LineString>().Where(line => !line.IsEmpty)];
        if (lines.Zip(lines.Skip(1)).All(pair => pair.First.EndPoint.Coordinate.Equals2D(pair.Second.Coordinate)))
            return parts.Factory.CreateLineString(parts.Coordinates);

        var merger = new LineMerger();
        merger.Add(lines);
        if (merger.GetMergedLineStrings() is not [LineString line])
            return parts;

        // Where as many run either way, the first part decides.
        List<Coordinate> points = [.. line.Coordinates];
        bool Follows(LineString part) => points.IndexOf(part.Coordinate) < points.LastIndexOf(part.EndPoint.Coordinate);
        int majority = lines.Sum(part => Follows(part) ? 1 : -1);
        return majority > 0 || (majority == 0 && Follows(lines[0])) ? line : line.Reverse();
    }

    private static ImmutableArray<Position> PointsOf(Geometry? geometry, Dimension dimension)
    {
        if (geometry is not { IsEmpty: false } || geometry.Dimension != dimension)
            return [];
        Coordinate[] points = geometry.Coordinates;
        if (!Array.TrueForAll(points, point => point.IsValid))
            return [];
        return ImmutableCollectionsMarshal.AsImmutableArray(
            Array.ConvertAll(points, point => new Position(point.X, point.Y))
        );
    }

    // The usual form, read ten times as fast as by the library. Null for any other.
    private static ImmutableArray<Position>? PlainLine(string text)
    {
        if (
            !text.StartsWith(LinePrefix, StringComparison.Ordinal)
            || text.AsSpan(LinePrefix.Length).TrimStart() is not ['(', .. var list, ')']
        )
        {
            return null;
        }

        var points = new Position[list.Count(',') + 1];
        int count = 0;
        foreach (Range range in list.Split(','))
        {
            ReadOnlySpan<char> point = list[range].Trim();
            int space = point.IndexOf(' ');
            if (
                space < 0
                || PlainNumber.Parse(point[..space]) is not { } x
                || PlainNumber.Parse(point[space..]) is not { } y
            )
            {
                return null;
            }

            points[count++] = new Position(x, y);
        }

        return count > 1 ? ImmutableCollectionsMarshal.AsImmutableArray(points) : null;
    }

    private static Geometry? Parse(string text)
    {
        // Collections can nest without end, and are no point or line anyway.
        if (text.Contains("COLLECTION", StringComparison.OrdinalIgnoreCase))
            return null;
        try
        {
            return new WKTReader().Read(text);
        }
        catch (Exception cause) when (IsMalformedText(cause))
        {
            return null;
        }
    }

    private static bool IsMalformedText(Exception cause) =>
        cause is ParseException or ArgumentException or FormatException or IOException or InvalidOperationException;
}
