using System.Globalization;
using static NetResilience.Reports.Names;

namespace NetResilience.Studies;

/// <summary>The values that count as agreeing with a published number, and the rule in words.</summary>
internal readonly record struct AcceptedRange(double Low, double High, string Rule);

internal delegate AcceptedRange Tolerance(PublishedFigure published);

internal static class Tolerances
{
    /// <summary>Half a unit of the last digit that the paper prints.</summary>
    public static AcceptedRange Rounding(PublishedFigure published)
    {
        string[] parts = published.Value.Split('e');
        int point = parts[0].IndexOf('.');
        int decimals = point < 0 ? 0 : parts[0].Length - point - 1;
        int exponent = parts.Length == 2 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        double reach = double.Parse($"5e{exponent - decimals - 1}", CultureInfo.InvariantCulture);
        return Around(published, reach, $"±{Figure(reach)}, the paper's rounding");
    }

    public static AcceptedRange Equal(PublishedFigure published) => Around(published, 0, "equal");

    public static AcceptedRange AtMost(PublishedFigure published) =>
        new(double.NegativeInfinity, published.Number!.Value, "at most the published");

    public static AcceptedRange PapersInterval(PublishedFigure published)
    {
        (double low, double high) = published.Interval!.Value;
        return new AcceptedRange(low, high, $"the paper's 99% interval, {Figure(low)} to {Figure(high)}");
    }

    public static Tolerance Percent(double percent) =>
        published => Around(published, Math.Abs(published.Number!.Value) * percent / 100, $"±{Figure(percent)}%");

    /// <summary>For a figure that is itself a percentage.</summary>
    public static Tolerance Points(double points) =>
        published => Around(published, points, $"±{Figure(points)} points");

    private static AcceptedRange Around(PublishedFigure published, double reach, string rule) =>
        new(published.Number!.Value - reach, published.Number.Value + reach, rule);
}
