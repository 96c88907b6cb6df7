using NetResilience.Networks;

namespace NetResilience.Formats.Coordinates;

/// <summary>
/// Measures between a network's positions: in metres where its system is known, else in their own unit.
/// </summary>
internal sealed class GroundDistance
{
    private readonly double? _metresPerUnit;
    private readonly Projection? _worldProjection;

    public GroundDistance(IEnumerable<Node> nodes, string? crs)
    {
        IsGeographic = Geography.IsGeographic(nodes, crs);
        if (IsGeographic || crs is null || CoordinateSystem.Of(crs).Definition is not { IsGeographic: false } system)
            return;
        if (system.StretchesLengths)
            _worldProjection = Projection.Of(system);
        else
            _metresPerUnit = system.Unit;
        IsStretched = !IsInMetres;
    }

    public bool IsGeographic { get; }

    /// <summary>True for a world map whose projection cannot be undone here.</summary>
    public bool IsStretched { get; }

    public bool IsInMetres => IsGeographic || _metresPerUnit is not null || _worldProjection is not null;

    public double Between(Position a, Position b)
    {
        if (_worldProjection?.ToWgs84(a) is { } first && _worldProjection.ToWgs84(b) is { } second)
            return Geography.Distance(first, second, isGeographic: true);
        return Geography.Distance(a, b, IsGeographic) * (_metresPerUnit ?? 1);
    }

    public double Along(ReadOnlySpan<Position> course)
    {
        double length = 0;
        for (int point = 1; point < course.Length; point++)
            length += Between(course[point - 1], course[point]);
        return length;
    }
}
