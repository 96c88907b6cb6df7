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

    public static string Of(IEnumerable<Position> line) =>
        $"LINESTRING ({string.Join(", ", line.Select(point => $"{CsvLine.Number(point.X)} {CsvLine.Number(point.Y)}"))})";

    private static ImmutableArray<Position> Read(TableRow row, string what, int dimension)
    {
        string text = row.Text("geometry"),
            fault = $"geometry {Wording.Quote(text)} is not a {what} in well-known text";
        try
        {
            // Collections can nest without end, and are no point or line anyway.
            Geometry? geometry = text.Contains("COLLECTION", StringComparison.OrdinalIgnoreCase)
                ? null
                : new WKTReader().Read(text);
            return
                geometry is { IsEmpty: false }
                && (int)geometry.Dimension == dimension
                && geometry.Coordinates.All(point => point.IsValid)
                ? [.. geometry.Coordinates.Select(point => new Position(point.X, point.Y))]
                : throw row.Error(fault);
        }
        catch (Exception cause)
            when (cause
                    is ParseException
                        or ArgumentException
                        or FormatException
                        or IOException
                        or InvalidOperationException
            )
        {
            throw row.Error(fault);
        }
    }
}
