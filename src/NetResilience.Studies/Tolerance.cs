using System.Globalization;
using static NetResilience.Reports.Names;

namespace NetResilience.Studies;

/// <summary>The values that count as agreeing with a published number, and the rule in words.</summary>
internal readonly record struct Band(double Low, double High, string Rule);

internal delegate Band Tolerance(PublishedFigure published);

internal static class Tolerances
{
    /// <summary>Half a unit of the last digit that the paper prints.</summary>
    public static Band Rounding(PublishedFigure published)
    {
        string[] parts = published.Value.Split('e');
        int decimals = parts[0].Contains('.') ? parts[0].Length - parts[0].IndexOf('.') - 1 : 0;
        int exponent = parts is [_, string power] ? int.Parse(power, CultureInfo.InvariantCulture) : 0;
        double reach = double.Parse($"5e{exponent - decimals - 1}", CultureInfo.InvariantCulture);
        return Around(published, reach, $"±{Figure(reach)}, the paper's rounding");
    }

    public static Band Equal(PublishedFigure published) => Around(published, 0, "equal");

    public static Band AtMost(PublishedFigure published) =>
        new(double.NegativeInfinity, published.Number!.Value, "at most the published");

    public static Band PapersInterval(PublishedFigure published)
    {
        (double low, double high) = published.Interval!.Value;
        return new Band(low, high, $"the paper's 99% interval, {Figure(low)} to {Figure(high)}");
    }

    public static Tolerance Percent(double percent) =>
        published => Around(published, Math.Abs(published.Number!.Value) * percent / 100, $"±{Figure(percent)}%");

    /// <summary>For a figure that is itself a percentage.</summary>
    public static Tolerance Points(double points) =>
        published => Around(published, points, $"±{Figure(points)} points");

    private static Band Around(PublishedFigure published, double reach, string rule) =>
        new(published.Number!.Value - reach, published.Number.Value + reach, rule);
}
