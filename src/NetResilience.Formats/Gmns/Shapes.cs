using System.Collections.Immutable;
using System.Runtime.InteropServices;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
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

    /// <summary>The parts of a multi-line are joined in their order. Empty if there is no sound line.</summary>
    public static ImmutableArray<Position> Line(TableRow row) =>
        Read(row, Dimension.Curve, "is not a line, so the link has no shape");

    /// <summary>As <see cref="Line(TableRow)"/>, for the text of another table.</summary>
    public static ImmutableArray<Position> Line(string text) =>
        PlainLine(text) ?? PointsOf(Parse(text), Dimension.Curve);

    public static string Text(IEnumerable<Position> line)
    {
        IEnumerable<string> points = line.Select(point => $"{CsvLine.Number(point.X)} {CsvLine.Number(point.Y)}");
        return $"{LinePrefix} ({string.Join(", ", points)})";
    }

    private static ImmutableArray<Position> Read(TableRow row, Dimension dimension, string reading)
    {
        ImmutableArray<Position> points;
        if (row.Source.Geometry is not null || row.Source.GeometryFault is not null)
        {
            points = PointsOf(row.Source.Geometry, dimension);
        }
        else if (row.HasValue("geometry"))
        {
            points =
                dimension == Dimension.Curve
                    ? Line(row.Text("geometry"))
                    : PointsOf(Parse(row.Text("geometry")), dimension);
        }
        else
        {
            return [];
        }

        if (points.IsEmpty)
            row.Note("geometry", reading);
        return points;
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
