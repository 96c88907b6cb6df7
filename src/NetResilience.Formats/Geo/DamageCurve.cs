namespace NetResilience.Formats.Geo;

/// <summary>The share of capacity that a link keeps at a hazard's depth or intensity: straight between the points, level beyond them.</summary>
public sealed class DamageCurve
{
    private readonly (double Intensity, double Kept)[] _points;

    /// <exception cref="ArgumentException">There is no point, intensities do not rise, or a share is not between 0 and 1.</exception>
    public DamageCurve(IEnumerable<(double Intensity, double Kept)> points)
    {
        _points = [.. points];
        if (
            _points.Length == 0
            || !_points.All(point => double.IsFinite(point.Intensity) && point.Kept is >= 0 and <= 1)
            || _points.Zip(_points.Skip(1)).Any(step => step.First.Intensity >= step.Second.Intensity)
        )
        {
            throw new ArgumentException("A curve needs rising intensities and shares from 0 to 1.", nameof(points));
        }
    }

    /// <summary>For depths in metres: unharmed when dry, closed at 0.3 m.</summary>
    public static DamageCurve Flooding { get; } = new([(0, 1), (0.3, 0)]);

    public double KeptAt(double intensity)
    {
        int next = Array.FindIndex(_points, point => point.Intensity > intensity);
        if (next <= 0)
            return _points[next == 0 ? 0 : ^1].Kept;
        ((double from, double keptFrom), (double to, double keptTo)) = (_points[next - 1], _points[next]);
        return Math.Clamp(keptFrom + (keptTo - keptFrom) * ((intensity - from) / (to - from)), 0, 1);
    }
}
