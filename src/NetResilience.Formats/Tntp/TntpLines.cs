using System.Globalization;
using System.Text.RegularExpressions;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Storage;
using NetResilience.Formats.Text;
using NetResilience.Networks;
using static NetResilience.Formats.Text.Wording;

namespace NetResilience.Formats.Tntp;

/// <summary>Walks a TNTP file's data lines, keeping its metadata, its last comment and the line number.</summary>
internal sealed partial class TntpLines(TextFile file) : IDisposable
{
    private readonly TextReader _reader = file.Open();
    private readonly Dictionary<string, (string Value, int Line)> _metadata = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _headerComments = [];
    private bool _inData;

    public int Number { get; private set; }

    /// <summary>The comment lines above the first data line; one of them may name the columns.</summary>
    public IReadOnlyList<string> HeaderComments => _headerComments;

    /// <summary>
    /// The next line that is not blank, comment or metadata, less any trailing comment; null at the end.
    /// </summary>
    public string? Next()
    {
        while (_reader.ReadLine() is { } line)
        {
            Number++;
            ReadOnlySpan<char> text = line.AsSpan().Trim();
            if (text is [] or ['\u001A'])
                continue;
            if (text[0] == '<' && !_inData)
            {
                ReadMetadata(text);
            }
            else if (text[0] != '~')
            {
                _inData = true;
                int comment = line.IndexOf('~');
                return comment < 0 ? line : line[..comment];
            }
            else if (!_inData)
            {
                _headerComments.Add(text[1..].ToString());
            }
        }

        return null;
    }

    /// <summary>A numeric metadata entry and its line. Call <see cref="Next"/> once first.</summary>
    public (double Value, int Line)? Declared(string tag)
    {
        if (!_metadata.TryGetValue(tag, out (string Value, int Line) entry))
            return null;
        double? value = PlainNumber.Parse(entry.Value);
        if (value >= 0)
            return (value.Value, entry.Line);
        throw new InputException(
            file.Path,
            entry.Line,
            $"<{tag}> must be a number of zero or more, not {Quote(entry.Value)}"
        );
    }

    public double Finite(ReadOnlySpan<char> text, string what)
    {
        if (PlainNumber.Parse(text) is { } value)
            return value;
        if (text.IsWhiteSpace())
            throw Error($"{what} is empty");
        string hint = text.Contains(',') ? "; TNTP numbers have a decimal point and no commas" : "";
        throw Error($"{what} {Quote(text)} is not a finite number{hint}");
    }

    public double NonNegative(ReadOnlySpan<char> text, string what)
    {
        double value = Finite(text, what);
        if (value < 0)
            throw Error($"{what} {text.Trim()} is negative");
        return value;
    }

    public long NodeNumber(ReadOnlySpan<char> text, string what)
    {
        // A double is exact up to 15 digits, and also accepts the likes of 12.0.
        if (PlainNumber.Parse(text) is { } value && Math.Abs(value) < 1e15 && double.IsInteger(value))
            return (long)value;
        if (long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long number))
            return number;
        throw Error(text.IsWhiteSpace() ? $"{what} is empty" : $"{what} {Quote(text)} is not a whole number");
    }

    public InputException Error(string cause) => new(file.Path, Number, cause);

    public void Dispose() => _reader.Dispose();

    /// <summary>True if a file is TNTP and not a table: by its extension, or else by the marks in its text.</summary>
    public static bool IsTntp(TableFile file) =>
        file.Text is { } text
        && FileFormats.Extension(file.Path) switch
        {
            ".tntp" => true,
            ".csv" or ".tsv" => false,
            _ => !GeoJsonLayer.IsJson(text) && Marks().IsMatch(text.Beginning()),
        };

    /// <summary>
    /// A row's fields, without the closing semicolon. Where tabs separate them, two tabs in a row
    /// enclose an empty field, unless the row is only padded to line up its <paramref name="columns"/>.
    /// </summary>
    public static string[] Fields(string line, int columns)
    {
        string row = line.Trim().TrimEnd(';').TrimEnd();
        string[] words = row.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words.Length >= columns)
            return words;
        string[] cells = row.Split('\t', StringSplitOptions.TrimEntries);
        return cells.Count(cell => cell.Length > 0) == words.Length ? cells : words;
    }

    // Metadata, a comment, an origin's block, or a row of numbers that spaces separate or a semicolon closes.
    [GeneratedRegex(
        @"^[ \t]*(<[A-Z ]+>|~|origin[ \t]+\d+(\s|$)|\d+ +[-\d.]+ +[-\d.]|\d[-+\d.e \t]+\s;\s*$)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase
    )]
    private static partial Regex Marks();

    private void ReadMetadata(ReadOnlySpan<char> text)
    {
        int close = text.IndexOf('>');
        if (close < 0)
            throw Error($"the metadata tag in {Quote(text)} has no closing '>'");
        ReadOnlySpan<char> value = text[(close + 1)..];
        int comment = value.IndexOf('~');
        if (comment >= 0)
            value = value[..comment];
        string tag = text[1..close].Trim().ToString();
        _metadata[tag] = (value.Trim().ToString(), Number);
    }
}
