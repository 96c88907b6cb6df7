using System.ComponentModel;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// A CSV table, however it was saved: any common delimiter, encoding and way of writing numbers, with or
/// without a title above its header. Columns are found by name, whatever their order, case and spacing.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Table
{
    private readonly CsvRows _source;
    private readonly CsvRow _header;
    private readonly Dictionary<string, (int Index, string? Unit)> _columns = [];
    private readonly InputLog _log;
    private bool _hasWarned;

    private Table(CsvRows source, CsvRow header, ColumnNames.Match?[] matches, Func<string, bool> isQuiet, InputLog log)
    {
        _source = source;
        _header = header;
        _log = log;
        source.WarnOfTitle(header.Line, log);
        AssignColumns(matches);
        WarnOfUnusedColumns(isQuiet);
        Numbers = new NumberReader(source, NumericCells());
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
    )
    {
        Table? table = Find(file, log, columns, idColumn, isQuiet);
        if (table is not null)
            return table;
        if (file.Beginning().AsSpan().IsWhiteSpace())
            throw new InputException(file.Path, 1, "the file is empty");
        throw new InputException(file.Path, 1, $"no header row names any of the columns {Wording.Some(columns)}");
    }

    /// <summary>Null if no row names at least <paramref name="least"/> of the columns.</summary>
    /// <param name="idColumn">The column that a bare <c>id</c> stands for.</param>
    /// <param name="isQuiet">True for a header that needs no warning if it is unused.</param>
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
        int Score(string[] cells)
        {
            int count = match(cells).OfType<ColumnNames.Match>().DistinctBy(found => found.Column).Count();
            return count >= least ? count : 0;
        }

        if (CsvRows.FindHeader(file, Score) is not (CsvRows rows, CsvRow header))
            return null;
        return new Table(rows, header, match(header.Cells), isQuiet ?? (_ => false), log);
    }

    /// <summary><see cref="Rows"/>, one at a time, for tables too large to keep.</summary>
    internal IEnumerable<TableRow> Stream()
    {
        List<int> repeats = [];
        List<int> comments = [];
        List<int> unnamed = [];
        int[] blankHeaders =
        [
            .. Enumerable.Range(0, _header.Cells.Length).Where(index => _header.Cells[index].Length == 0),
        ];
        foreach ((int line, string[] cells) in _source.Read().SkipWhile(row => row.Line <= HeaderLine))
        {
            if (cells.AsSpan().SequenceEqual(_header.Cells))
            {
                repeats.Add(line);
                continue;
            }

            if (IsComment(cells))
            {
                comments.Add(line);
                continue;
            }

            RefuseExtraCells(line, cells);
            if (unnamed.Count == 0 && HasAny(cells, blankHeaders))
                unnamed.Add(line);
            yield return new TableRow(this, line, cells);
        }

        if (_hasWarned)
            yield break;
        _hasWarned = true;
        _log.WarnOfLines(Path, repeats, "the header is repeated here, and skipped");
        _log.WarnOfLines(Path, comments, "this line is taken for a comment");
        _log.WarnOfLines(Path, unnamed, "a column without a name is not used");
    }

    internal int IndexOf(string column)
    {
        if (!_columns.TryGetValue(column, out (int Index, string? Unit) found))
            throw Error($"the column {column} is missing");
        return found.Index;
    }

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

    // Where several cells stand for one column, the one with its own name wins over synonyms.
    private void AssignColumns(ColumnNames.Match?[] matches)
    {
        IEnumerable<int> matched = Enumerable.Range(0, matches.Length).Where(index => matches[index] is not null);
        foreach (IGrouping<string, int> column in matched.GroupBy(index => matches[index]!.Column))
        {
            int[] withOwnName = [.. column.Where(index => matches[index]!.IsOwnName)];
            int[] meant = withOwnName.Length > 0 ? withOwnName : [.. column];
            if (meant.Length > 1)
            {
                string first = Wording.Quote(_header.Cells[meant[0]]);
                string second = Wording.Quote(_header.Cells[meant[1]]);
                throw Error($"the column {column.Key} is there twice, as {first} and {second}; remove or rename one");
            }

            _columns[column.Key] = (meant[0], matches[meant[0]]!.Unit);
        }
    }

    private void WarnOfUnusedColumns(Func<string, bool> isQuiet)
    {
        bool IsUnused(string cell, int index) =>
            cell.Length > 0 && _columns.Values.All(column => column.Index != index) && !isQuiet(cell);
        string[] unused = [.. _header.Cells.Where(IsUnused).Select(cell => Wording.Quote(cell))];
        if (unused.Length == 1)
            _log.Warn(Path, HeaderLine, $"the column {unused[0]} is not used");
        else if (unused.Length > 1)
            _log.Warn(Path, HeaderLine, $"the columns {Wording.Some(unused)} are not used");
    }

    private IEnumerable<string> NumericCells()
    {
        int[] numeric = [.. _columns.Where(column => !IsText(column.Key)).Select(column => column.Value.Index)];
        return from row in _source.Read()
            where row.Line > HeaderLine
            from index in numeric
            where index < row.Cells.Length
            select TableRow.Bare(row.Cells[index]);
    }

    // A lone cell in a wider table needs only the #. Otherwise a space must follow, since an id may begin with one.
    private bool IsComment(string[] cells) =>
        (cells is [['#', ..]] && _header.Cells.Length > 1) || cells[0].StartsWith("# ", StringComparison.Ordinal);

    private void RefuseExtraCells(int line, string[] cells)
    {
        if (cells.Length > _header.Cells.Length)
        {
            throw new InputException(
                Path,
                line,
                $"the row has {cells.Length} cells, but the header has {_header.Cells.Length}; "
                    + "put quotes around a value that holds the delimiter"
            );
        }
    }
}
