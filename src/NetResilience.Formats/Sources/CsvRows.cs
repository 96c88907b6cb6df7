using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Sources;

/// <summary>The rows of a text file under one delimiter.</summary>
internal sealed class CsvRows(TextFile file, char delimiter) : Grid
{
    private const string Delimiters = ",;\t|";

    public override string Path => file.Path;

    public override char? Delimiter => delimiter;

    public bool HasQuotes => file.HasQuotes;

    /// <summary>The file under each delimiter that it may have.</summary>
    public static RowSource[] Readings(TextFile file)
    {
        string beginning = file.Beginning();
        IEnumerable<char> possible = Delimiters.Where(delimiter => delimiter == ',' || beginning.Contains(delimiter));
        return [.. possible.Select(delimiter => new CsvRows(file, delimiter))];
    }

    public override bool HasMoreRowsThan(int limit) => file.HasMoreLinesThan(limit + RowsSearched);

    protected override IEnumerable<SourceRow> Read(bool isTrial)
    {
        int line = 1;
        void RefuseOpenQuote(BadDataFoundArgs bad)
        {
            // A stray quote is only text, unless it opens a cell and swallows the rows below.
            if (!isTrial && bad.Field.AsSpan().TrimEnd().ContainsAny('\n', '\r'))
            {
                throw new InputException(Path, line, "a quote opens here and is not closed at the end of its cell");
            }
        }

        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            TrimOptions = TrimOptions.Trim,
            IgnoreBlankLines = false,
            BadDataFound = RefuseOpenQuote,
            MaxFieldSize = InputLimits.CellLength,
        };
        using var parser = new CsvParser(file.Open(), configuration);
        while (Next(parser, line))
        {
            string[] cells = Trimmed(parser.Record!);

            // A table of one column does not show its delimiter, so its blank rows may hold another.
            if (cells.Length > 1 || (cells is [string only] && only.AsSpan().ContainsAnyExcept(Delimiters)))
                yield return new SourceRow(line, cells);
            line = parser.RawRow + 1;
        }
    }

    private bool Next(CsvParser parser, int line)
    {
        try
        {
            return parser.Read();
        }
        catch (MaxFieldSizeException)
        {
            throw new InputException(
                Path,
                line,
                $"a cell is longer than the limit of {InputLimits.CellLength} characters; is a quote left open?"
            );
        }
    }
}
