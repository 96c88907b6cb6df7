using System.Text.RegularExpressions;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Text;

namespace NetResilience.Formats.Tables;

/// <summary>
/// Reads numbers with a decimal point or comma and any grouping, whatever the system's locale.
/// Only the likes of <c>1.234</c> and <c>1,234</c> can be read two ways; the file's other numbers settle those.
/// </summary>
/// <param name="numbers">The file's cells that should be numbers. They are only read if one is in doubt.</param>
internal sealed partial class NumberReader(RowSource source, IEnumerable<string> numbers, InputLog log)
{
    private (bool Point, bool Comma)? _decimalMarks;
    private bool _hasWarned;

    /// <summary>Null if the text is no finite number, or is in doubt: <see cref="Explain"/> says which.</summary>
    public double? Read(string text, string column, int line)
    {
        if (!IsAmbiguous(text))
            return PlainNumber.Parse(text) ?? ReadUnambiguous(text).Value;
        char separator = text[^4];
        char? decimalMark = source.Delimiter is null ? MarkAmongStoredNumbers(text) : MarkInText(text, column, line);
        if (decimalMark is null)
            return null;
        return PlainNumber.Parse(separator == decimalMark ? text.Replace(',', '.') : WithoutSeparator(text));
    }

    /// <summary>Completes "the value …" for a text that <see cref="Read"/> refused.</summary>
    public static string Explain(string text)
    {
        if (!IsAmbiguous(text))
            return "is not a number";
        return "may have decimals or thousands, and the file's other numbers do not tell; "
            + $"write {text}0 or {WithoutSeparator(text)}";
    }

    private static string WithoutSeparator(string ambiguous) => ambiguous.Remove(ambiguous.Length - 4, 1);

    // One to three digits, a point or a comma, and three more digits.
    private static bool IsAmbiguous(string text)
    {
        ReadOnlySpan<char> digits = text.AsSpan().TrimStart("+-");
        return digits is [>= '1' and <= '9', .., '.' or ',', _, _, _] and { Length: <= 7 }
            && !digits[..^4].ContainsAnyExceptInRange('0', '9')
            && !digits[^3..].ContainsAnyExceptInRange('0', '9');
    }

    // The value of a number that only one reading fits, and the decimal mark that it shows its file to use.
    private static (double? Value, char? Mark) ReadUnambiguous(string text)
    {
        text = text.Replace('\u2212', '-');
        if (PlainNumber.Parse(text.Replace(',', '.')) is { } ungrouped)
        {
            int mark = text.AsSpan().IndexOfAny(',', '.');
            return (ungrouped, mark < 0 ? null : text[mark]);
        }

        Match match = Grouped().Match(text);
        if (!match.Success)
            return (null, null);
        string group = match.Groups["group"].Value;
        string written = match.Groups["mark"].Value;
        double? value = PlainNumber.Parse(text.Replace(group, "").Replace(',', '.'));
        return (value, written.Length > 0 ? written[0] : MarkImpliedBy(group));
    }

    private static char? MarkImpliedBy(string groupSeparator) =>
        groupSeparator switch
        {
            "," => '.',
            "." => ',',
            _ => null,
        };

    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<group>[,.'’ \u00A0\u202F\u2009])[0-9]{3}(\k<group>[0-9]{3})*"
            + @"((?!\k<group>)(?<mark>[.,])[0-9]+)?$"
    )]
    private static partial Regex Grouped();

    // A stored number comes with a point and never ends on a zero, so any other form was typed as text.
    private char? MarkAmongStoredNumbers(string text)
    {
        if (text[^4] == '.' && text[^1] != '0')
            return '.';
        _decimalMarks ??= FindDecimalMarks();
        return _decimalMarks is (Point: false, Comma: true) ? ',' : null;
    }

    // The file's decimal mark. If its numbers show none, this separator counts where it is usual with the delimiter.
    private char? MarkInText(string text, string column, int line)
    {
        bool isCapacity =
            column.StartsWith("capacity", StringComparison.Ordinal)
            || column.StartsWith("vdf_cap", StringComparison.Ordinal);
        bool isCount = (isCapacity && column != "capacity_kept") || column is "volume" or "flow";
        _decimalMarks ??= FindDecimalMarks();
        if (_decimalMarks.Value.Point != _decimalMarks.Value.Comma)
            return _decimalMarks.Value.Point ? '.' : ',';
        char usual = source.Delimiter == ';' ? ',' : '.';
        if (_decimalMarks.Value.Point || text[^4] != usual)
            return null;

        // Programs that part cells with commas write a decimal point. Elsewhere, a road's capacity is seldom so small.
        if (source.Delimiter != ',' && isCapacity && isCount)
            return null;
        if (!_hasWarned && (isCount || source.Delimiter != ','))
        {
            _hasWarned = true;
            log.Warn(
                source.Path,
                line,
                $"{column} {Wording.Quote(text)} and its like are read with three decimals, though no other "
                    + $"number shows that the mark is not one of thousands; if it is, write {WithoutSeparator(text)}"
            );
        }

        return usual;
    }

    private (bool Point, bool Comma) FindDecimalMarks()
    {
        bool hasPoint = false;
        bool hasComma = false;
        foreach (string text in numbers)
        {
            if (IsAmbiguous(text) || !text.AsSpan().ContainsAny('.', ','))
                continue;
            char? mark = ReadUnambiguous(text).Mark;
            hasPoint |= mark == '.';
            hasComma |= mark == ',';

            // Between commas, only a quoted number can hold one, so the rest need not be read.
            if (hasPoint && source is CsvRows { Delimiter: ',', HasQuotes: false })
                break;
        }

        return (hasPoint, hasComma);
    }
}
