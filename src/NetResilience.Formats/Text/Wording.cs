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

    public static string Some(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(ItemsNamed)) + (items.Count > ItemsNamed ? $" and {items.Count - ItemsNamed} more" : "");

    public static string Figure(double value) => value.ToString(Math.Abs(value) >= 100 ? "#,0" : "G3", CultureInfo.InvariantCulture);
}
