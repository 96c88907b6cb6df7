using System.Globalization;

namespace NetResilience.Formats.Text;

/// <summary>Numbers as programs write them: a decimal point, perhaps an exponent, and no grouping.</summary>
internal static class PlainNumber
{
    // Whole numbers of this many digits, and their powers of ten, are exact in a double.
    private const int ExactDigits = 15;

    /// <summary>Null if the text is no finite number.</summary>
    public static double? Parse(ReadOnlySpan<char> text) => ParseShort(text.Trim(' ')) ?? ParseAny(text);

    private static double? ParseAny(ReadOnlySpan<char> text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    // A fast path, since trip tables hold millions of these. The quotient of two exact numbers is rounded once, just as
    // the general parser rounds.
    private static double? ParseShort(ReadOnlySpan<char> text)
    {
        if (text.Length is 0 or > ExactDigits || text is ['.'])
            return null;
        long digits = 0;
        long scale = 1;
        bool isFraction = false;
        foreach (char letter in text)
        {
            if (char.IsAsciiDigit(letter))
            {
                digits = 10 * digits + (letter - '0');
                if (isFraction)
                    scale *= 10;
            }
            else if (letter == '.' && !isFraction)
            {
                isFraction = true;
            }
            else
            {
                return null;
            }
        }

        return (double)digits / scale;
    }
}
