using System.Collections.Immutable;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using NetTopologySuite.IO;
using Geometry = NetTopologySuite.Geometries.Geometry;

namespace NetResilience.Formats.Gmns;

/// <summary>The <c>geometry</c> cell of a row.</summary>
internal static class WellKnownText
{
    public static Position Point(TableRow row) => Read(row, "point", dimension: 0)[0];

    /// <summary>The parts of a multi-line are joined in their order.</summary>
    public static ImmutableArray<Position> Line(TableRow row) => Read(row, "line", dimension: 1);

    public static string Of(IEnumerable<Position> line)
    {
        IEnumerable<string> points = line.Select(point => $"{CsvLine.Number(point.X)} {CsvLine.Number(point.Y)}");
        return $"LINESTRING ({string.Join(", ", points)})";
    }

    private static ImmutableArray<Position> Read(TableRow row, string what, int dimension)
    {
        string text = row.Text("geometry");
        return Parse(text, dimension)
            ?? throw row.Error($"geometry {Wording.Quote(text)} is not a {what} in well-known text");
    }

    // Null unless the text is a geometry of this dimension with valid points.
    private static ImmutableArray<Position>? Parse(string text, int dimension)
    {
        // Collections can nest without end, and are no point or line anyway.
        if (text.Contains("COLLECTION", StringComparison.OrdinalIgnoreCase))
            return null;
        try
        {
            Geometry? geometry = new WKTReader().Read(text);
            if (geometry is not { IsEmpty: false } || (int)geometry.Dimension != dimension)
                return null;
            if (!geometry.Coordinates.All(point => point.IsValid))
                return null;
            return [.. geometry.Coordinates.Select(point => new Position(point.X, point.Y))];
        }
        catch (Exception cause) when (IsMalformedText(cause))
        {
            return null;
        }
    }

    private static bool IsMalformedText(Exception cause) =>
        cause is ParseException or ArgumentException or FormatException or IOException or InvalidOperationException;
}
