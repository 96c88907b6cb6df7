using NetResilience.Networks;
using static System.FormattableString;

namespace NetResilience.Formats.Coordinates;

/// <summary>Moves a file's coordinates into the network's system, or says how GDAL does where we cannot.</summary>
internal static class Reprojection
{
    /// <summary>Null if the two are one system, or either is unknown.</summary>
    /// <param name="path">The file that is in the <paramref name="source"/> system.</param>
    /// <exception cref="InputException">Here or from the function: the result might be more than 2 m off.</exception>
    public static Func<Position, Position>? Between(string? source, string? target, string path)
    {
        if (source is null || target is null || source == target)
            return null;
        var from = CoordinateSystem.Of(source);
        var to = CoordinateSystem.Of(target);
        if (from.IsSameAs(to))
            return null;
        if (Projection.Of(from.Definition) is not { } first || Projection.Of(to.Definition) is not { } second)
            throw Refusal(from, to, path, "that change of system is not one that netres makes to within 2 m");

        return point =>
        {
            Position? moved = first.ToWgs84(point) is { } place ? second.FromWgs84(place) : null;
            return moved
                ?? throw Refusal(from, to, path, Invariant($"its point {point.X:G9}, {point.Y:G9} lies too far out"));
        };
    }

    private static InputException Refusal(CoordinateSystem from, CoordinateSystem to, string path, string cause)
    {
        string target = to.EpsgCode is null ? "NETWORK.prj" : to.Name;
        return new InputException(
            path,
            null,
            $"the file is in {from.Title}, but the network is in {to.Title}, and {cause}; "
                + $"save it in the network's system with GDAL: ogr2ogr -t_srs {target} moved.gpkg FILE"
        );
    }
}
