using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>The trimmed cells of a row, without the blank ones at its end, and the line that it starts on.</summary>
internal readonly record struct CsvRow(int Line, string[] Cells);

/// <summary>The rows of a file under one delimiter.</summary>
internal sealed record CsvRows(TextFile File, char Delimiter)
{
    private const int RowsSearched = 50;

    private static readonly char[] Delimiters = [',', ';', '\t', '|'];
    private static readonly char[] Invisible = ['\uFEFF', '\u200B', '\u200E', '\u200F', '\u001A'];

    /// <summary>
    /// The delimiter and the early row that score highest as a header, the first of equals; null if none scores.
    /// </summary>
    public static (CsvRows Rows, CsvRow Header)? FindHeader(TextFile file, Func<string[], int> score)
    {
        string beginning = file.Beginning();
        (CsvRows, CsvRow)? found = null;
        int best = 0;
        foreach (char delimiter in Delimiters.Where(delimiter => delimiter == ',' || beginning.Contains(delimiter)))
        {
            var rows = new CsvRows(file, delimiter);
            foreach (CsvRow row in rows.Read(isTrial: true).Take(RowsSearched))
            {
                int matches = score(row.Cells);
                if (matches == 0)
                    continue;

                // A title may hold a column's name among other words, so a row of names alone wins a tie.
                int points = 2 * matches + (matches == row.Cells.Length ? 1 : 0);
                if (points > best)
                {
                    best = points;
                    found = (rows, row);
                }
            }
        }

        return found;
    }

    /// <summary>The rows that are not blank. Each call reads the text again, and keeps none of it.</summary>
    /// <param name="isTrial">The delimiter may be the wrong one, so an open quote is no fault.</param>
    public IEnumerable<CsvRow> Read(bool isTrial = false)
    {
        int line = 1;
        void RefuseOpenQuote(BadDataFoundArgs bad)
        {
            // A stray quote is only text, unless it opens a cell and swallows the rows below.
            if (!isTrial && bad.Field.AsSpan().TrimEnd().ContainsAny('\n', '\r'))
            {
                throw new InputException(
                    File.Path,
                    line,
                    "a quote opens here and is not closed at the end of its cell"
                );
            }
        }

        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = Delimiter.ToString(),
            TrimOptions = TrimOptions.Trim,
            IgnoreBlankLines = false,
            BadDataFound = RefuseOpenQuote,
            MaxFieldSize = InputLimits.CellLength,
        };
        using var parser = new CsvParser(File.Open(), configuration);
        while (Next(parser, line))
        {
            string[] cells = parser.Record!;
            int count = TrimCells(cells);

            // A table of one column does not show its delimiter, so its blank rows may hold another.
            if (count > 1 || (count == 1 && cells[0].AsSpan().ContainsAnyExcept(Delimiters)))
                yield return new CsvRow(line, count == cells.Length ? cells : cells[..count]);
            line = parser.RawRow + 1;
        }
    }

    /// <summary>Warns of the rows above the header, other than the line that tells Excel the delimiter.</summary>
    public void WarnOfTitle(int headerLine, InputLog log)
    {
        IEnumerable<int> lines = Read()
            .TakeWhile(row => row.Line < headerLine)
            .Where(row => !row.Cells[0].StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            .Select(row => row.Line);
        log.WarnOfLines(File.Path, [.. lines], "this line is above the header and is not read");
    }

    // Trims in place, and returns the number of cells up to the last that is not blank.
    private static int TrimCells(string[] cells)
    {
        int count = 0;
        for (int index = 0; index < cells.Length; index++)
        {
            cells[index] = cells[index].Trim().Trim(Invisible);
            if (cells[index].Length > 0)
                count = index + 1;
        }

        return count;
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
                File.Path,
                line,
                $"a cell is longer than the limit of {InputLimits.CellLength} characters; is a quote left open?"
            );
        }
    }
}
