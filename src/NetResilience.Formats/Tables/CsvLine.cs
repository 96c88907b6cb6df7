using System.Buffers;
using System.ComponentModel;
using System.Globalization;

namespace NetResilience.Formats.Tables;

/// <summary>Writes rows that a spreadsheet shows as text and never runs.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class CsvLine
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\n\r\t");

    public static void Write(TextWriter writer, params ReadOnlySpan<string> cells)
    {
        for (int index = 0; index < cells.Length; index++)
        {
            if (index > 0)
                writer.Write(',');
            writer.Write(Escape(cells[index]));
        }

        writer.Write('\n');
    }

    /// <summary>With every digit.</summary>
    internal static string Number(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";

    /// <summary>
    /// A short number that gives <paramref name="product"/> when multiplied by <paramref name="factor"/>, or else the
    /// nearest.
    /// </summary>
    internal static double Quotient(double product, double factor)
    {
        if (factor == 0)
            return 0;
        double quotient = product / factor;
        string shortened = quotient.ToString("G14", CultureInfo.InvariantCulture);
        double rounded = double.Parse(shortened, CultureInfo.InvariantCulture);
        double[] candidates = [rounded, quotient, Math.BitDecrement(quotient), Math.BitIncrement(quotient)];
        return candidates.FirstOrDefault(candidate => candidate * factor == product, quotient);
    }

    internal static string Factor(double product, double factor) => Number(Quotient(product, factor));

    // A negative number is only a number.
    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private static string Escape(string text)
    {
        // An apostrophe keeps a spreadsheet from running the text.
        if (LooksLikeFormula(text))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
