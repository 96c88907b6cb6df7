using System.Text.RegularExpressions;
using NetResilience.Formats.Text;

namespace NetResilience.Formats.Tables;

/// <summary>
/// Reads numbers with a decimal point or comma and any grouping, whatever the system's locale.
/// Only the likes of <c>1.234</c> and <c>1,234</c> can be read two ways; the file's other numbers settle those.
/// </summary>
/// <param name="numbers">The file's cells that should be numbers. They are only read if one is in doubt.</param>
internal sealed partial class NumberReader(CsvRows source, IEnumerable<string> numbers)
{
    private (bool Point, bool Comma)? _decimalMarks;

    /// <summary>Null if the text is no finite number, or is in doubt: <see cref="Explain"/> says which.</summary>
    public double? Read(string text)
    {
        if (!MayBeGrouped(text))
            return PlainNumber.Parse(text) ?? Written(text).Value;
        _decimalMarks ??= FindDecimalMarks();
        char? mark = _decimalMarks switch
        {
            (true, false) => '.',
            (false, true) => ',',
            (false, false) when text[^4] == (source.Delimiter == ';' ? ',' : '.') => text[^4],
            _ => null,
        };
        return mark is null
            ? null
            : PlainNumber.Parse(text[^4] == mark ? text.Replace(',', '.') : text.Remove(text.Length - 4, 1));
    }

    /// <summary>Completes "the value …" for a text that <see cref="Read"/> refused.</summary>
    public static string Explain(string text) =>
        MayBeGrouped(text)
            ? $"may have decimals or thousands, and the file's other numbers do not tell; write {text}0 or {text.Remove(text.Length - 4, 1)}"
            : "is not a number";

    private static bool MayBeGrouped(string text)
    {
        ReadOnlySpan<char> digits = text.AsSpan().TrimStart("+-");
        return digits is [>= '1' and <= '9', .., '.' or ',', _, _, _] and { Length: <= 7 }
            && !digits[..^4].ContainsAnyExceptInRange('0', '9')
            && !digits[^3..].ContainsAnyExceptInRange('0', '9');
    }

    // The value of a number that only one reading fits, and the decimal mark that it shows its file to use.
    private static (double? Value, char? Mark) Written(string text)
    {
        text = text.Replace('\u2212', '-');
        if (PlainNumber.Parse(text.Replace(',', '.')) is { } ungrouped)
        {
            return (
                ungrouped,
                text.Contains(',') ? ','
                : text.Contains('.') ? '.'
                : null
            );
        }

        if (Grouped().Match(text) is not { Success: true } match)
            return (null, null);
        (string group, string mark) = (match.Groups["group"].Value, match.Groups["mark"].Value);
        return (
            PlainNumber.Parse(text.Replace(group, "").Replace(',', '.')),
            mark.Length > 0 ? mark[0]
            : group == "," ? '.'
            : group == "." ? ','
            : null
        );
    }

    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<group>[,.'’ \u00A0\u202F\u2009])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)(?<mark>[.,])[0-9]+)?$"
    )]
    private static partial Regex Grouped();

    private (bool Point, bool Comma) FindDecimalMarks()
    {
        // Between commas, only a quoted number can hold one.
        if (source.Delimiter == ',' && !source.File.HasQuotes)
            return (true, false);
        (bool point, bool comma) = (false, false);
        foreach (string text in numbers)
        {
            char? mark = MayBeGrouped(text) || !text.AsSpan().ContainsAny('.', ',') ? null : Written(text).Mark;
            (point, comma) = (point || mark == '.', comma || mark == ',');
        }

        return (point, comma);
    }
}
