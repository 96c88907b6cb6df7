using NetResilience.Networks;

namespace NetResilience.Reports.Charts;

/// <summary>Equal intervals of an axis, of a round width, that cover the values.</summary>
internal sealed class Bins
{
    private readonly bool _isLogarithmic;
    private readonly double _width = 1,
        _shift;

    public Bins(double[] values, bool isLogarithmic, int most)
    {
        _isLogarithmic = isLogarithmic;
        if (values.Length == 0)
            return;
        (double low, double high) = (Scaled(values.Min()), Scaled(values.Max()));
        double span =
            high - low > 1e-9 * Math.Abs(high) ? high - low
            : high == 0 ? 1
            : Math.Abs(high) / 10;
        double wanted = Math.Max(span / Math.Clamp(2 * Math.Sqrt(values.Length), 10, most), 1e-300);
        while (_width > wanted)
            _width /= 10;
        while (_width * 10 <= wanted)
            _width *= 10;
        _width *=
            wanted > 5 * _width ? 10
            : wanted > 2 * _width ? 5
            : 2;

        // Counts get a bin each, with the number at its middle.
        if (!isLogarithmic && _width <= 1 && values.All(double.IsInteger))
            (_width, _shift) = (1, -0.5);
    }

    public long Of(double value) => (long)Math.Floor((Scaled(value) - _shift) / _width);

    /// <summary>Where a bin begins.</summary>
    public double Edge(long bin) => _isLogarithmic ? PortableMath.Exp(bin * _width) : bin * _width + _shift;

    private double Scaled(double value) => _isLogarithmic ? PortableMath.Log(value) : value;
}
