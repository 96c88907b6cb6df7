namespace NetResilience.Networks;

/// <summary>Distances between positions, with the same digits on every machine.</summary>
public static class Geography
{
    private const double EarthRadius = 6_371_008.8;
    private const double Radians = Math.PI / 180;

    /// <summary>
    /// True if the nodes' positions are longitudes and latitudes. Where the source names no system, they are
    /// taken for such if they are in range, not all whole, and clear of the origin, where drawings tend to start.
    /// </summary>
    public static bool IsGeographic(IEnumerable<Node> nodes, string? crs)
    {
        (double left, double right, double bottom, double top) = (
            double.PositiveInfinity,
            double.NegativeInfinity,
            double.PositiveInfinity,
            double.NegativeInfinity
        );
        bool areWhole = true;
        foreach (Node node in nodes)
        {
            if (node.Position is not var (x, y))
                continue;
            if (!(Math.Abs(x) <= 180 && Math.Abs(y) <= 90))
                return false;
            (left, right, bottom, top) = (Math.Min(left, x), Math.Max(right, x), Math.Min(bottom, y), Math.Max(top, y));
            areWhole &= double.IsInteger(2 * x) && double.IsInteger(2 * y);
        }

        if (left > right)
            return false;
        if (crs is not null)
            return crs is NetworkInfo.Wgs84 or ['E', 'P', 'S', 'G', ':', '4', _, _, _];
        double clearance = Math.Max(Math.Max(left, -right), Math.Max(bottom, -top));
        return clearance > Math.Max(1, Math.Max(right - left, top - bottom) / 2) && !areWhole;
    }

    public static bool IsGeographic(this Network network) => IsGeographic(network.Nodes, network.Info.Crs);

    /// <summary>A link's course: its shape, or else its two ends; empty if one of them has no position.</summary>
    public static IReadOnlyList<Position> Course(this Network network, Link link) =>
        link.Shape.Length > 1 ? link.Shape
        : (network.Nodes[link.From].Position, network.Nodes[link.To].Position) is (Position from, Position to)
            ? [from, to]
        : [];

    /// <summary>Metres on a great circle if <paramref name="isGeographic"/>; otherwise the straight line, in the coordinates' unit.</summary>
    public static double Distance(Position a, Position b, bool isGeographic)
    {
        if (!isGeographic)
            return Math.Sqrt((a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y));
        double north = Sin((b.Y - a.Y) * Radians / 2),
            east = Sin((b.X - a.X) * Radians / 2);
        return 2
            * EarthRadius
            * Asin(Math.Sqrt(Math.Clamp(north * north + Narrowing(a.Y) * Narrowing(b.Y) * east * east, 0, 1)));
    }

    /// <summary>The least distance from a point to a course, in the unit of <see cref="Distance(Position, Position, bool)"/>.</summary>
    public static double Distance(Position point, IReadOnlyList<Position> course, bool isGeographic)
    {
        double narrowing = isGeographic ? Narrowing(point.Y) : 1,
            least = double.PositiveInfinity;
        for (int i = 1; i < course.Count; i++)
        {
            (Position a, Position b) = (course[i - 1], course[i]);
            double dx = (b.X - a.X) * narrowing,
                dy = b.Y - a.Y,
                square = dx * dx + dy * dy;
            double share =
                square == 0 ? 0 : Math.Clamp(((point.X - a.X) * narrowing * dx + (point.Y - a.Y) * dy) / square, 0, 1);
            least = Math.Min(
                least,
                Distance(point, new Position(a.X + share * (b.X - a.X), a.Y + share * dy), isGeographic)
            );
        }

        return least;
    }

    /// <summary>A degree of longitude at this latitude, in degrees of latitude.</summary>
    public static double Narrowing(double latitude) => Sin((90 - Math.Abs(latitude)) * Radians);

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
