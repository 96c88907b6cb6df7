using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

/// <summary>Pieces of text that the reports of several analyses share.</summary>
internal static class Phrases
{
    public static string Count(double count, string noun) => count == 1 ? $"1 {noun}" : $"{Figure(count)} {noun}s";

    /// <summary>"one scenario", or else as <see cref="Count"/>.</summary>
    public static string CountInWords(int count, string noun) => count == 1 ? $"one {noun}" : Count(count, noun);

    /// <summary>What an objective is called, by whether any trip is priced for being unserved.</summary>
    public static string Measure(bool pricesTrips) =>
        pricesTrips ? "travel time plus the price of unserved trips" : "total travel time";

    /// <summary>The end of a headline: ", with 20 trips unserved", or nothing.</summary>
    public static string WithUnserved(double trips, string qualifier = "") =>
        trips > 0 ? $", with {Count(trips, "trip")} unserved{qualifier}" : "";

    public static string Flag(bool value) => value ? "true" : "false";

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>To one decimal, unless that would hide it.</summary>
    public static string Percent(double share)
    {
        double percent = share < 1e-3 ? 100 * share : Math.Round(100 * share, 1);
        return $"{Figure(percent)}%";
    }

    /// <summary>The fall from one value to another, in per cent. Null unless the first is above zero.</summary>
    public static double? PercentBelow(double before, double after) => before > 0 ? 100 * (1 - after / before) : null;

    public static string Id(this Network network, int link) => network.Links[link].Id;

    public static string[] Ids(this Network network, IEnumerable<int> links) => [.. links.Select(network.Id)];

    /// <summary>For a cell of a table.</summary>
    public static string SpacedIds(this Network network, IEnumerable<int> links) =>
        string.Join(' ', network.Ids(links));
}
