using NetResilience.Networks;

namespace NetResilience.Reports.Charts;

/// <summary>Equal intervals of an axis, of a round width, that cover the values.</summary>
internal sealed class Bins
{
    private readonly bool _isLogarithmic;
    private readonly double _width = 1;
    private readonly double _shift;

    public Bins(double[] values, bool isLogarithmic, int most)
    {
        _isLogarithmic = isLogarithmic;
        if (values.Length == 0)
            return;
        double span = Span(Scaled(values.Min()), Scaled(values.Max()));
        double count = Math.Clamp(2 * Math.Sqrt(values.Length), 10, most);
        _width = RoundWidth(Math.Max(span / count, 1e-300));

        // Whole numbers get a bin each, with the number at its middle.
        if (!isLogarithmic && _width <= 1 && values.All(double.IsInteger))
        {
            _width = 1;
            _shift = -0.5;
        }
    }

    public long Of(double value) => (long)Math.Floor((Scaled(value) - _shift) / _width);

    /// <summary>Where a bin begins.</summary>
    public double Edge(long bin) => _isLogarithmic ? PortableMath.Exp(bin * _width) : bin * _width + _shift;

    // Positive even if the values are equal but for rounding.
    private static double Span(double low, double high)
    {
        if (high - low > 1e-9 * Math.Abs(high))
            return high - low;
        return high == 0 ? 1 : Math.Abs(high) / 10;
    }

    // 2, 5 or 10 times the greatest power of ten that is not above the wanted width.
    private static double RoundWidth(double wanted)
    {
        double power = 1;
        while (power > wanted)
            power /= 10;
        while (power * 10 <= wanted)
            power *= 10;
        if (wanted > 5 * power)
            return 10 * power;
        return wanted > 2 * power ? 5 * power : 2 * power;
    }

    private double Scaled(double value) => _isLogarithmic ? PortableMath.Log(value) : value;
}
