using System.Globalization;

namespace NetResilience.Formats.Text;

/// <summary>Pieces of messages.</summary>
internal static class Wording
{
    private const int LongestQuote = 40;
    private const int ItemsNamed = 8;

    public static string Quote(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        return text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}…'";
    }

    public static string Some(IReadOnlyCollection<string> items, int most = ItemsNamed)
    {
        string named = string.Join(", ", items.Take(most));
        return items.Count > most ? $"{named} and {items.Count - most} more" : named;
    }

    /// <summary>Such as "1 link" or "1,200 links".</summary>
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:#,0} {noun}{(count == 1 ? "" : "s")}");

    public static string OverLimit(int limit, string things) => $"the file has more than the limit of {limit} {things}";

    public static string Figure(double value) =>
        value.ToString(Math.Abs(value) >= 100 ? "#,0" : "G3", CultureInfo.InvariantCulture);
}
