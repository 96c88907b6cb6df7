namespace NetResilience.Networks;

/// <summary>Distances between positions, bit-identical on every machine.</summary>
public static class Geography
{
    private const double EarthRadius = 6_371_008.8;
    private const double Radians = Math.PI / 180;

    /// <summary>
    /// True if the nodes' positions are longitudes and latitudes. Where the source names no coordinate system, they
    /// must be in range, not all multiples of a half, and far from (0, 0), where schematic drawings tend to start.
    /// </summary>
    public static bool IsGeographic(IEnumerable<Node> nodes, string? crs)
    {
        double left = double.PositiveInfinity;
        double right = double.NegativeInfinity;
        double bottom = double.PositiveInfinity;
        double top = double.NegativeInfinity;
        bool areWhole = true;
        foreach (Node node in nodes)
        {
            if (node.Position is not var (x, y))
                continue;
            if (!(Math.Abs(x) <= 180 && Math.Abs(y) <= 90))
                return false;
            left = Math.Min(left, x);
            right = Math.Max(right, x);
            bottom = Math.Min(bottom, y);
            top = Math.Max(top, y);
            areWhole &= double.IsInteger(2 * x) && double.IsInteger(2 * y);
        }

        if (left > right)
            return false;
        if (crs is not null)
            return IsGeographicCrs(crs);
        double distanceFromZero = Math.Max(Math.Max(left, -right), Math.Max(bottom, -top));
        double extent = Math.Max(right - left, top - bottom);
        return distanceFromZero > Math.Max(1, extent / 2) && !areWhole;
    }

    public static bool IsGeographic(this Network network) => IsGeographic(network.Nodes, network.Info.Crs);

    /// <summary>A link's course: its shape, or else its two ends; empty if one of them has no position.</summary>
    public static IReadOnlyList<Position> Course(this Network network, Link link)
    {
        if (link.Shape.Length > 1)
            return link.Shape;
        if (network.Nodes[link.From].Position is { } from && network.Nodes[link.To].Position is { } to)
            return [from, to];
        return [];
    }

    /// <summary>
    /// Metres on a great circle if <paramref name="isGeographic"/>; otherwise the straight line, in the coordinates'
    /// unit.
    /// </summary>
    public static double Distance(Position a, Position b, bool isGeographic)
    {
        if (!isGeographic)
            return Math.Sqrt((a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y));
        double north = Sin((b.Y - a.Y) * Radians / 2);
        double east = Sin((b.X - a.X) * Radians / 2);
        double haversine = north * north + Narrowing(a.Y) * Narrowing(b.Y) * east * east;
        return 2 * EarthRadius * Asin(Math.Sqrt(Math.Clamp(haversine, 0, 1)));
    }

    /// <summary>
    /// The least distance from a point to a course, in the unit of <see cref="Distance(Position, Position, bool)"/>.
    /// </summary>
    public static double Distance(Position point, IReadOnlyList<Position> course, bool isGeographic)
    {
        double narrowing = isGeographic ? Narrowing(point.Y) : 1;
        double least = double.PositiveInfinity;
        for (int i = 1; i < course.Count; i++)
        {
            Position a = course[i - 1];
            Position b = course[i];
            double dx = (b.X - a.X) * narrowing;
            double dy = b.Y - a.Y;
            double square = dx * dx + dy * dy;
            double projection = (point.X - a.X) * narrowing * dx + (point.Y - a.Y) * dy;
            double share = square == 0 ? 0 : Math.Clamp(projection / square, 0, 1);
            var nearest = new Position(a.X + share * (b.X - a.X), a.Y + share * dy);
            least = Math.Min(least, Distance(point, nearest, isGeographic));
        }

        return least;
    }

    /// <summary>A degree of longitude at this latitude, in degrees of latitude.</summary>
    public static double Narrowing(double latitude) => Sin((90 - Math.Abs(latitude)) * Radians);

    // EPSG numbers most geographic systems in the 4000s. Readers name any other by its well-known text.
    private static bool IsGeographicCrs(string crs) =>
        (crs.Length == NetworkInfo.Wgs84.Length && crs.StartsWith("EPSG:4", StringComparison.Ordinal))
        || crs.StartsWith("GEOG", StringComparison.OrdinalIgnoreCase);

    // Taylor's series, for |x| ≤ π.
    private static double Sin(double x)
    {
        double sum = 1;
        for (int term = 30; term >= 2; term -= 2)
            sum = 1 - sum * x * x / (term * (term + 1));
        return x * sum;
    }

    // Halving the angle three times leaves a sine below 0.2, where the series is short.
    private static double Asin(double x)
    {
        for (int halving = 0; halving < 3; halving++)
            x /= Math.Sqrt(2 + 2 * Math.Sqrt(1 - x * x));
        double sum = 1;
        for (int term = 23; term >= 1; term -= 2)
            sum = 1 + sum * x * x * term * term / ((term + 1) * (term + 2));
        return 8 * x * sum;
    }
}
