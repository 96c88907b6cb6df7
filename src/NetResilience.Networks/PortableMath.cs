using System.Runtime.CompilerServices;

namespace NetResilience.Networks;

/// <summary>
/// Logarithm, exponential and power built from IEEE addition and multiplication alone.
/// <see cref="Math.Pow"/> and the like call the platform's C library, whose last bit differs between
/// machines; anything that reaches a result must use these instead.
/// </summary>
public static class PortableMath
{
    private const int TableBits = 7;
    private const int TableSize = 1 << TableBits;
    private const int MantissaBits = 52;
    private const long ExponentBias = 1023;
    private const double SmallestNormal = 2.2250738585072014e-308;

    // ln 2 in two parts; the first has enough trailing zeros that its integer multiples are exact.
    private const double Ln2High = 2977044471.0 / 4294967296.0;
    private const double Ln2Low = 1.9082149292705877e-10;
    private const double Ln2 = Ln2High + Ln2Low;

    private static readonly double[] Reciprocals = Tabulate(fraction => 1 / (1 + fraction));
    private static readonly double[] Logarithms = Tabulate(LogOfOnePlus);
    private static readonly double[] PowersOfTwo = Tabulate(fraction => ExpSeries(fraction * Ln2));

    /// <summary>Natural logarithm, to about 2e-16 × max(1, |result|).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Log(double x)
    {
        if (!(x >= SmallestNormal && x <= double.MaxValue))
            return LogOutsideNormalRange(x);

        long bits = BitConverter.DoubleToInt64Bits(x);
        double exponent = (bits >> MantissaBits) - ExponentBias;
        int entry = (int)(bits >> (MantissaBits - TableBits)) & (TableSize - 1);
        long remainder = bits & ((1L << (MantissaBits - TableBits)) - 1);
        double r = remainder * (1.0 / (1L << MantissaBits)) * Reciprocals[entry];
        double r2 = r * r;
        double series = r2 * ((r * (1.0 / 3) - 0.5) + r2 * ((r * 0.2 - 0.25) + r2 * (r * (1.0 / 7) - 1.0 / 6)));
        return (exponent * Ln2High + Logarithms[entry]) + (r + (series + exponent * Ln2Low));
    }

    /// <summary>e to the power <paramref name="x"/>; results below about 1e-307 become 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Exp(double x)
    {
        if (!(Math.Abs(x) < 708))
            return x < 0 ? 0 : x * double.PositiveInfinity;

        double steps = Math.Round(x * (TableSize / Ln2));
        long whole = double.ConvertToIntegerNative<long>(steps);
        double r = x - steps * (Ln2High / TableSize) - steps * (Ln2Low / TableSize);
        double r2 = r * r;
        double series = r + r2 * ((0.5 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120)));
        double tabulated = PowersOfTwo[whole & (TableSize - 1)];
        double scale = BitConverter.Int64BitsToDouble(((whole >> TableBits) + ExponentBias) << MantissaBits);
        return (tabulated + tabulated * series) * scale;
    }

    /// <summary><paramref name="x"/> ≥ 0 to a finite <paramref name="power"/>, with 0⁰ = 1.</summary>
    public static double Pow(double x, double power) =>
        power switch
        {
            0 => 1,
            1 => x,
            2 => x * x,
            3 => x * x * x,
            4 => x * x * (x * x),
            _ => Exp(power * Log(x)),
        };

    private static double LogOutsideNormalRange(double x) =>
        x switch
        {
            0 => double.NegativeInfinity,
            double.PositiveInfinity => x,
            > 0 => Log(x * (1L << MantissaBits)) - MantissaBits * Ln2,
            _ => double.NaN,
        };

    private static double[] Tabulate(Func<double, double> function)
    {
        double[] table = new double[TableSize];
        for (int entry = 0; entry < TableSize; entry++)
            table[entry] = function((double)entry / TableSize);
        return table;
    }

    // 2 artanh(x / (2 + x)) by its series.
    private static double LogOfOnePlus(double x)
    {
        double s = x / (2 + x);
        double sum = 0;
        for (int term = 41; term >= 3; term -= 2)
            sum = (sum + 1.0 / term) * s * s;
        return 2 * (s + s * sum);
    }

    private static double ExpSeries(double x)
    {
        double sum = 1;
        for (int term = 22; term >= 1; term--)
            sum = 1 + sum * x / term;
        return sum;
    }
}
