using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// A CSV table, however it was saved: any common delimiter, encoding and way of writing numbers, with or
/// without a title above its header. Columns are found by name, whatever their order, case and spacing.
/// </summary>
public sealed class Table
{
    private readonly CsvRows _source;
    private readonly CsvRow _header;
    private readonly Dictionary<string, (int Index, string? Unit)> _columns = [];
    private readonly InputLog _log;
    private bool _hasWarned;

    private Table(CsvRows source, CsvRow header, ColumnNames.Match?[] matches, Func<string, bool> isQuiet, InputLog log)
    {
        (_source, _header, _log) = (source, header, log);
        source.WarnOfTitle(header.Line, log);
        foreach (
            IGrouping<string, int> rivals in Enumerable
                .Range(0, matches.Length)
                .Where(index => matches[index] is not null)
                .GroupBy(index => matches[index]!.Column)
        )
        {
            int[] meant = rivals.Any(index => matches[index]!.IsOwnName)
                ? [.. rivals.Where(index => matches[index]!.IsOwnName)]
                : [.. rivals];
            _columns[rivals.Key] = meant is [int only]
                ? (only, matches[only]!.Unit)
                : throw Error(
                    $"the column {rivals.Key} is there twice, as {Wording.Quote(header.Cells[meant[0]])} and {Wording.Quote(header.Cells[meant[1]])}; remove or rename one"
                );
        }

        string[] unused =
        [
            .. header
                .Cells.Where(
                    (cell, index) =>
                        cell.Length > 0 && _columns.Values.All(column => column.Index != index) && !isQuiet(cell)
                )
                .Select(cell => Wording.Quote(cell)),
        ];
        if (unused.Length > 0)
        {
            log.Warn(
                Path,
                HeaderLine,
                unused.Length == 1
                    ? $"the column {unused[0]} is not used"
                    : $"the columns {Wording.Some(unused)} are not used"
            );
        }

        int[] numeric = [.. _columns.Where(column => !IsText(column.Key)).Select(column => column.Value.Index)];
        Numbers = new NumberReader(
            source,
            source
                .Read()
                .Where(row => row.Line > HeaderLine)
                .SelectMany(row =>
                    numeric.Where(index => index < row.Cells.Length).Select(index => TableRow.Bare(row.Cells[index]))
                )
        );
    }

    public string Path => _source.File.Path;

    public int HeaderLine => _header.Line;

    /// <summary>The rows that are not blank.</summary>
    public IReadOnlyList<TableRow> Rows => field ??= [.. Stream()];

    internal NumberReader Numbers { get; }

    /// <param name="columns">The names that the caller reads; any other column is warned of.</param>
    /// <exception cref="InputException">The file is missing, or has none of the columns.</exception>
    public static Table Read(string path, InputLog log, params string[] columns) =>
        Read(new TextFile(path, log), log, columns);

    public bool Has(string column) => _columns.ContainsKey(column);

    /// <summary>A fault of the table as a whole, placed on its header.</summary>
    public InputException Error(string cause) => new(Path, HeaderLine, cause);

    internal static Table Read(
        TextFile file,
        InputLog log,
        string[] columns,
        string? idColumn = null,
        Func<string, bool>? isQuiet = null
    ) =>
        Find(file, log, columns, idColumn, isQuiet)
        ?? throw new InputException(
            file.Path,
            1,
            file.Beginning().AsSpan().IsWhiteSpace()
                ? "the file is empty"
                : $"no header row names any of the columns {Wording.Some(columns)}"
        );

    /// <summary>Null if no row names at least <paramref name="least"/> of the columns.</summary>
    /// <param name="idColumn">The column that a bare <c>id</c> stands for.</param>
    /// <param name="isQuiet">True for a header that is unused, as everybody expects.</param>
    internal static Table? Find(
        TextFile file,
        InputLog log,
        string[] columns,
        string? idColumn = null,
        Func<string, bool>? isQuiet = null,
        int least = 1
    )
    {
        Func<string[], ColumnNames.Match?[]> match = ColumnNames.Matcher(columns, idColumn);
        int Score(string[] cells) =>
            match(cells).OfType<ColumnNames.Match>().DistinctBy(found => found.Column).Count() is int count
            && count >= least
                ? count
                : 0;
        return CsvRows.FindHeader(file, Score) is var (rows, header)
            ? new Table(rows, header, match(header.Cells), isQuiet ?? (_ => false), log)
            : null;
    }

    /// <summary><see cref="Rows"/>, one at a time, for tables too large to keep.</summary>
    internal IEnumerable<TableRow> Stream()
    {
        List<int> repeats = [],
            comments = [],
            unnamed = [];
        int[] blankHeaders =
        [
            .. Enumerable.Range(0, _header.Cells.Length).Where(index => _header.Cells[index].Length == 0),
        ];
        foreach ((int line, string[] cells) in _source.Read().SkipWhile(row => row.Line <= HeaderLine))
        {
            if (cells.AsSpan().SequenceEqual(_header.Cells))
            {
                repeats.Add(line);
            }
            else if (
                cells is [['#', ..]] && _header.Cells.Length > 1
                || cells[0].StartsWith("# ", StringComparison.Ordinal)
            )
            {
                comments.Add(line);
            }
            else
            {
                if (cells.Length > _header.Cells.Length)
                {
                    throw new InputException(
                        Path,
                        line,
                        $"the row has {cells.Length} cells, but the header has {_header.Cells.Length}; put quotes around a value that holds the delimiter"
                    );
                }

                if (unnamed.Count == 0 && HasAny(cells, blankHeaders))
                    unnamed.Add(line);
                yield return new TableRow(this, line, cells);
            }
        }

        if (_hasWarned)
            yield break;
        _hasWarned = true;
        _log.WarnOfLines(Path, repeats, "the header is repeated here, and skipped");
        _log.WarnOfLines(Path, comments, "this line is taken for a comment");
        _log.WarnOfLines(Path, unnamed, "a column without a name is not used");
    }

    internal int IndexOf(string column) =>
        _columns.TryGetValue(column, out (int Index, string? Unit) found)
            ? found.Index
            : throw Error($"the column {column} is missing");

    internal void Require(params string[] columns) => Array.ForEach(columns, column => IndexOf(column));

    /// <summary>The unit in the column's header: a known one's short name, any other as written, or null.</summary>
    internal string? UnitOf(string column) => _columns.GetValueOrDefault(column).Unit;

    /// <summary>The column's header in letters and digits alone.</summary>
    internal string SpellingOf(string column) => ColumnNames.Simplify(_header.Cells[IndexOf(column)]);

    // Ids and names such as 1.5 say nothing of how the file writes numbers.
    private static bool IsText(string column) =>
        column.EndsWith("_id", StringComparison.Ordinal) || column is "name" or "scenario" or "observation" or "option";

    private static bool HasAny(string[] cells, int[] indices)
    {
        foreach (int index in indices)
        {
            if (index < cells.Length && cells[index].Length > 0)
                return true;
        }

        return false;
    }
}
