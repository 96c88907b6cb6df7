namespace NetResilience.Formats.Geo;

/// <summary>
/// The share of capacity that a link keeps at a hazard's depth or intensity: linear between the points, and constant
/// beyond them.
/// </summary>
public sealed class DamageCurve
{
    private readonly (double Intensity, double Kept)[] _points;

    /// <exception cref="ArgumentException">
    /// There is no point, intensities do not rise, or a share is not between 0 and 1.
    /// </exception>
    public DamageCurve(IEnumerable<(double Intensity, double Kept)> points)
    {
        _points = [.. points];
        bool areInRange = _points.All(point => double.IsFinite(point.Intensity) && point.Kept is >= 0 and <= 1);
        bool areRising = _points.Zip(_points.Skip(1)).All(step => step.First.Intensity < step.Second.Intensity);
        if (_points.Length == 0 || !areInRange || !areRising)
            throw new ArgumentException("A curve needs rising intensities and shares from 0 to 1.", nameof(points));
    }

    /// <summary>For depths in metres: unharmed when dry, closed at 0.3 m.</summary>
    public static DamageCurve Flooding { get; } = new([(0, 1), (0.3, 0)]);

    public double KeptAt(double intensity)
    {
        int next = Array.FindIndex(_points, point => point.Intensity > intensity);
        if (next == 0)
            return _points[0].Kept;
        if (next < 0)
            return _points[^1].Kept;
        (double from, double keptFrom) = _points[next - 1];
        (double to, double keptTo) = _points[next];
        return Math.Clamp(keptFrom + (keptTo - keptFrom) * ((intensity - from) / (to - from)), 0, 1);
    }
}
