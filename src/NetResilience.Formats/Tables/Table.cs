using System.ComponentModel;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// A table, however it was saved: as text with any common delimiter, encoding and way of writing numbers, as a sheet,
/// or as a GIS layer. Columns are found by name, whatever their order, case and spacing.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Table
{
    private readonly ColumnRequest _request;
    private readonly InputLog _log;
    private readonly OrderedDictionary<(string Column, string Reading), LineTally> _cellReadings = [];
    private readonly HashSet<(string Column, string Reading)> _blankReadings = [];
    private bool _hasWarnedOfColumns;
    private bool _hasWarnedOfRows;

    private Table(RowSource source, Header header, ColumnRequest request, InputLog log)
    {
        Source = source;
        Header = header;
        _request = request;
        _log = log;
        Numbers = new NumberReader(source, NumericCells(), log);
    }

    public string Path => Source.Path;

    public int HeaderLine => Header.Row.Line;

    /// <summary>The rows that are not blank.</summary>
    public IReadOnlyList<TableRow> Rows => field ??= [.. Stream()];

    internal RowSource Source { get; }

    internal Header Header { get; }

    internal NumberReader Numbers { get; }

    /// <summary>The system that a GIS layer declares.</summary>
    internal string? Crs => (Source as Layer)?.Crs;

    /// <param name="columns">The names that the caller reads; any other column is warned of.</param>
    /// <exception cref="InputException">The file is missing, or has none of the columns.</exception>
    public static Table Read(string path, InputLog log, params string[] columns) =>
        Read(TableFile.Open(path, log), new ColumnRequest(columns), log);

    public bool Has(string column) => Header.IndexOf(column) >= 0;

    /// <summary>A fault of the table as a whole, placed on its header.</summary>
    public InputException Error(string cause) => new(Path, HeaderLine, cause);

    internal static Table Read(TableFile file, ColumnRequest request, InputLog log)
    {
        if (Find(file, request, log) is { } table)
            return table;
        if (file.Text?.Beginning().AsSpan().IsWhiteSpace() == true)
            throw new InputException(file.Path, 1, "the file is empty");
        string names = Wording.Some(request.Columns);
        throw new InputException(
            file.Path,
            file.Text is null ? null : 1,
            $"no header row names any of the columns {names}"
        );
    }

    /// <summary>Null if no row names enough of the columns.</summary>
    internal static Table? Find(TableFile file, ColumnRequest request, InputLog log)
    {
        var matcher = new ColumnMatcher(request);
        int Score(string[] cells)
        {
            int count = matcher.Match(cells).OfType<ColumnMatch>().DistinctBy(found => found.Column).Count();
            return count >= request.Least ? count : 0;
        }

        // A layer with geometry can be of use without any known column.
        (RowSource Source, SourceRow Header)? found = file.FindHeader(Score, request.TableChoice);
        if (request.Columns.Contains("geometry") && file.Sources is [Layer { Kind: not GeometryKind.None } layer])
            found ??= (layer, layer.HeaderCandidates().Single());
        if (found is not (RowSource source, SourceRow header))
            return null;

        file.WarnOfOtherTables(source, log);
        source.WarnOfTitle(header, log);
        ColumnMatch?[] matches = matcher.Match(header.Cells, request.Choices is { } choices ? choices.MarkFound : null);
        return new Table(source, new Header(source.Path, header, matches), request, log);
    }

    /// <summary><see cref="Rows"/>, one at a time, for tables too large to keep.</summary>
    internal IEnumerable<TableRow> Stream()
    {
        WarnOfColumns();
        var repeats = new LineTally();
        var comments = new LineTally();
        var unnamed = new LineTally();
        string[] names = Header.Row.Cells;
        bool[] isFilled = new bool[names.Length];
        int[] blankHeaders = [.. Enumerable.Range(0, names.Length).Where(index => names[index].Length == 0)];
        foreach (SourceRow row in Source.RowsBelow(Header.Row))
        {
            if (Source is Grid && row.Cells.AsSpan().SequenceEqual(names))
            {
                repeats.Add(row.Line);
                continue;
            }

            if (Source is Grid && IsComment(row.Cells))
            {
                comments.Add(row.Line);
                continue;
            }

            RefuseExtraCells(row);
            Header.RefuseDisagreement(row);
            if (unnamed.Count == 0 && (row.Cells.Length > names.Length || HasAny(row.Cells, blankHeaders)))
                unnamed.Add(row.Line);
            for (int index = 0; index < Math.Min(row.Cells.Length, names.Length); index++)
                isFilled[index] |= row.Cells[index].Length > 0;
            yield return new TableRow(this, row);
        }

        if (_hasWarnedOfRows)
            yield break;
        _hasWarnedOfRows = true;
        _log.WarnOfLines(Path, repeats, $"the header is repeated here, and skipped");
        _log.WarnOfLines(Path, comments, $"this line is taken for a comment");
        _log.WarnOfLines(Path, unnamed, $"a column without a name is not used");
        WarnOfCells(isFilled);
    }

    /// <summary>The first rows, for a look at what the columns hold. Nothing is checked or warned of.</summary>
    internal IEnumerable<TableRow> Sample(int count) =>
        Source.RowsBelow(Header.Row).Take(count).Select(row => new TableRow(this, row));

    /// <summary>Counts a cell that was not taken as it stands, for one warning once the rows are read.</summary>
    /// <param name="reading">Follows the column's name: "is blank, so …".</param>
    internal void NoteCell(string column, string reading, int line)
    {
        if (!_cellReadings.TryGetValue((column, reading), out LineTally? lines))
        {
            lines = new LineTally();
            _cellReadings.Add((column, reading), lines);
        }

        lines.Add(line);
    }

    /// <summary>
    /// As <see cref="NoteCell"/>, but there is no warning if the column turns out to have no value at all.
    /// </summary>
    internal void NoteBlank(string column, string reading, int line)
    {
        if (!Has(column))
            return;
        _blankReadings.Add((column, reading));
        NoteCell(column, reading, line);
    }

    internal int IndexOf(string column)
    {
        int index = Header.IndexOf(column);
        return index >= 0 ? index : throw Missing(column);
    }

    internal InputException Missing(string column)
    {
        if (_request.Choices is null)
            return Error($"the column {column} is missing");
        return new(
            Path,
            HeaderLine,
            $"the column {column} is missing; {ColumnChoices.Option} {column}=NAME takes it from another"
        );
    }

    internal void Require(params string[] columns) => Array.ForEach(columns, column => IndexOf(column));

    /// <exception cref="InputException">The table is known to have more rows, though none is loaded yet.</exception>
    internal void RefuseMoreRowsThan(int limit, string things)
    {
        if (Source.HasMoreRowsThan(limit))
            throw new InputException(Path, null, Wording.OverLimit(limit, things));
    }

    /// <summary>
    /// The name that the column's header matched, in letters and digits alone; null if there is none.
    /// </summary>
    internal string? SpellingOf(string column) => Header.MatchOf(column)?.Spelling;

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

    // Not before the first row, since a reader may first take up or release columns.
    private void WarnOfColumns()
    {
        if (_hasWarnedOfColumns)
            return;
        _hasWarnedOfColumns = true;
        string[] unused = [.. Header.Unused.Select(index => Header.Row.Cells[index])];
        UnusedColumns.Report(Path, HeaderLine, unused, _request, _log);
        Header.ReportReadings(_log);
    }

    private void WarnOfCells(bool[] isFilled)
    {
        foreach (((string column, string reading), LineTally lines) in _cellReadings)
        {
            if (_blankReadings.Contains((column, reading)) && !isFilled[IndexOf(column)])
                continue;
            string name = Has(column) ? Header.NameOf(column) : column;
            FieldText cause = $"{name} {reading}";
            if (lines.Count > 1)
                cause = $"in {Wording.Count(lines.Count, "row")}, {cause}";
            _log.WarnOfLines(Path, lines, cause);
        }
    }

    private IEnumerable<string> NumericCells()
    {
        int[] numeric = [.. Header.Columns.Where(column => !IsText(column)).Select(Header.IndexOf)];
        foreach (SourceRow row in Source.RowsBelow(Header.Row))
        {
            foreach (int index in numeric.Where(index => index < row.Cells.Length))
                yield return TableRow.Bare(row.Cells[index]);
        }
    }

    // A lone cell in a wider table needs only the #. Otherwise a space must follow, since an id may begin with one.
    private bool IsComment(string[] cells) =>
        (cells is [['#', ..]] && Header.Row.Cells.Length > 1) || cells[0].StartsWith("# ", StringComparison.Ordinal);

    // In text they may be one value, split at a delimiter.
    private void RefuseExtraCells(SourceRow row)
    {
        if (Source.Delimiter is not null && row.Cells.Length > Header.Row.Cells.Length)
        {
            throw new InputException(
                Path,
                row.Line,
                $"the row has {row.Cells.Length} cells, but the header has {Header.Row.Cells.Length}; "
                    + "put quotes around a value that holds the delimiter"
            );
        }
    }
}
