using NetResilience.Formats.Sources;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Which cell of a table's rows holds each column.</summary>
internal sealed class Header
{
    private readonly string _path;
    private readonly Dictionary<string, (int Index, ColumnMatch Match)> _columns = [];
    private readonly List<(string Column, int Index)> _twins = [];
    private readonly HashSet<string> _unitsTaken = [];

    public Header(string path, SourceRow row, ColumnMatch?[] matches)
    {
        _path = path;
        Row = row;
        IEnumerable<int> matched = Enumerable.Range(0, matches.Length).Where(index => matches[index] is not null);
        foreach (IGrouping<string, int> column in matched.GroupBy(index => matches[index]!.Column))
        {
            int best = column.Min(index => matches[index]!.Rank);
            int[] meant = [.. column.Where(index => matches[index]!.Rank == best)];
            _columns[column.Key] = (meant[0], matches[meant[0]]!);
            foreach (int twin in meant.Skip(1))
            {
                if (matches[twin]!.Unit != matches[meant[0]]!.Unit)
                    throw Twice(column.Key, twin, "");
                _twins.Add((column.Key, twin));
            }
        }
    }

    public SourceRow Row { get; }

    public IEnumerable<string> Columns => _columns.Keys;

    /// <summary>The cells that have a name and stand for no column.</summary>
    public IEnumerable<int> Unused =>
        Enumerable
            .Range(0, Row.Cells.Length)
            .Where(index => Row.Cells[index].Length > 0)
            .Except(_columns.Values.Select(column => column.Index))
            .Except(_twins.Select(twin => twin.Index));

    /// <summary>Negative if the table lacks the column.</summary>
    public int IndexOf(string column) =>
        _columns.TryGetValue(column, out (int Index, ColumnMatch) found) ? found.Index : -1;

    public ColumnMatch? MatchOf(string column) => _columns.GetValueOrDefault(column).Match;

    /// <summary>The column's header as it is written.</summary>
    public string NameOf(string column) => Row.Cells[IndexOf(column)];

    /// <summary>True if any cell has one of these names, in letters and digits alone.</summary>
    public bool Mentions(params string[] names) => Row.Cells.Any(cell => names.Contains(ColumnNames.Simplify(cell)));

    /// <summary>The unit in the column's header, which the caller undertakes to apply.</summary>
    public string? TakeUnit(string column)
    {
        _unitsTaken.Add(column);
        return MatchOf(column)?.Unit;
    }

    /// <summary>Reads a cell that no name has matched as this column.</summary>
    public void Adopt(string column, int index) =>
        _columns[column] = (
            index,
            new ColumnMatch(column, ColumnNames.Simplify(Row.Cells[index]), ColumnMatch.OwnName)
        );

    /// <summary>Leaves columns unused, where their names mean something else in this table.</summary>
    public void Release(params IEnumerable<string> columns)
    {
        foreach (string column in columns)
        {
            _columns.Remove(column);
            _twins.RemoveAll(twin => twin.Column == column);
        }
    }

    /// <summary>A column may be there under two names, as long as they agree in every row.</summary>
    public void RefuseDisagreement(SourceRow row)
    {
        string CellAt(int index) => index < row.Cells.Length ? row.Cells[index] : "";
        foreach ((string column, int twin) in _twins)
        {
            string first = CellAt(IndexOf(column));
            string second = CellAt(twin);
            bool areEqual =
                first == second || (PlainNumber.Parse(first) is { } number && number == PlainNumber.Parse(second));
            if (!areEqual)
                throw Twice(column, twin, $", which differ on line {row.Line}");
        }
    }

    /// <summary>Tells of names that were completed, and of units that no reader applies.</summary>
    public void ReportReadings(InputLog log)
    {
        foreach ((string column, (int index, ColumnMatch match)) in _columns)
        {
            string name = Wording.Quote(Row.Cells[index]);
            if (match.Rank == ColumnMatch.Guessed)
            {
                log.Warn(
                    _path,
                    Row.Line,
                    $"the column {name} is read as {column.Replace(':', '_')}, cut to ten letters; if it is "
                        + $"something else, rename it or name the right one with {ColumnChoices.Option}"
                );
            }
            else if (match.Rank >= ColumnMatch.LesserSynonym)
            {
                string cut = match.Rank == ColumnMatch.Cut ? ", cut to ten letters" : "";
                log.Assume($"In {Path.GetFileName(_path)}, the column {name} is {column.Replace(':', '_')}{cut}.");
            }

            if (match.Unit is not (null or "%" or "vph") && !_unitsTaken.Contains(column) && IsCount(column))
            {
                log.Warn(
                    _path,
                    Row.Line,
                    $"the unit in {name} is not applied; capacities, flows and trips are taken as they are, "
                        + $"so all must be vehicles in one and the same period"
                );
            }
        }
    }

    private static bool IsCount(string column) =>
        column.Contains("cap", StringComparison.Ordinal)
        || column is "volume" or "flow" or "production" or "attraction";

    private InputException Twice(string column, int twin, string how)
    {
        string names = $"{Wording.Quote(NameOf(column))} and {Wording.Quote(Row.Cells[twin])}";
        return new InputException(
            _path,
            Row.Line,
            $"the column {column} is there twice, as {names}{how}; remove or rename one"
        );
    }
}
