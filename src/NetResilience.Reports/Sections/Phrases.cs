using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

/// <summary>Pieces of text that the reports of several analyses share.</summary>
internal static class Phrases
{
    public static string Count(double count, string noun) => $"{Figure(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"one scenario", or else as <see cref="Count"/>.</summary>
    public static string CountInWords(int count, string noun) => count == 1 ? $"one {noun}" : Count(count, noun);

    public static string Flag(bool value) => value ? "true" : "false";

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>To one decimal, unless that would hide it.</summary>
    public static string Percent(double share) => $"{Figure(share < 1e-3 ? 100 * share : Math.Round(100 * share, 1))}%";

    /// <summary>By how many per cent <paramref name="after"/> is the lower; null unless <paramref name="before"/> is above zero.</summary>
    public static double? PercentBelow(double before, double after) => before > 0 ? 100 * (1 - after / before) : null;

    public static string[] Ids(this Network network, IEnumerable<int> links) =>
        [.. links.Select(link => network.Links[link].Id)];
}
