using System.Buffers;
using NetResilience.Formats.Text;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// OpenStreetMap's tags as OSMnx saves them: a link made of several ways has a list, such as <c>['3', '2']</c>.
/// </summary>
internal static class OsmTags
{
    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789.");

    public static bool IsList(string cell) => cell is ['[', .., ']'];

    /// <summary>The fewest, since the narrowest stretch limits the link; null if there is no number.</summary>
    public static double? Lanes(string cell) =>
        Items(cell).Select(item => PlainNumber.Parse(item)).Where(lanes => lanes >= 0).Min();

    /// <summary>The mean, in <paramref name="unit"/>; null if there is no number, as in <c>signals</c>.</summary>
    public static double? Speed(string cell, SpeedUnit unit) =>
        Items(cell).Select(item => SpeedOf(item, unit)).Where(speed => speed > 0).Average();

    public static IEnumerable<string> Items(string cell) =>
        cell.Split([',', ';']).Select(item => item.Trim(['[', ']', '\'', '"', ' ']));

    private static double? SpeedOf(string item, SpeedUnit unit)
    {
        int end = item.AsSpan().IndexOfAnyExcept(NumberCharacters);
        if (end < 0)
            return PlainNumber.Parse(item);
        return PlainNumber.Parse(item.AsSpan(0, end))
            * Units.Speed(item[end..])?.MetresPerHour()
            / unit.MetresPerHour();
    }
}
