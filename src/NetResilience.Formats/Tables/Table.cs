using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A CSV table with a header row. Column names are matched whatever their case and spacing.</summary>
public sealed class Table
{
    private readonly Dictionary<string, int> _columns = [];
    private readonly List<TableRow> _rows = [];

    private Table(string path) => Path = path;

    public string Path { get; }

    public int HeaderLine { get; private set; }

    /// <summary>The rows that are not blank.</summary>
    public IReadOnlyList<TableRow> Rows => _rows;

    /// <param name="columns">The names that the caller reads; any other column is warned of.</param>
    /// <exception cref="InputException">The file is missing, or has none of the columns.</exception>
    public static Table Read(string path, InputLog log, params string[] columns)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture) { DetectDelimiter = true, TrimOptions = TrimOptions.Trim, BadDataFound = null };
        using var parser = new CsvParser(TextFile.Open(path, log), configuration);
        var table = new Table(path);
        while (parser.Read())
        {
            string[] cells = parser.Record!;
            if (cells.All(string.IsNullOrWhiteSpace))
                continue;
            if (table.HeaderLine > 0)
                table._rows.Add(new TableRow(table, parser.RawRow, cells));
            else if (cells.Any(cell => columns.Contains(Normalise(cell))))
                table.ReadHeader(parser.RawRow, cells, columns, log);
        }

        return table.HeaderLine > 0 ? table : throw new InputException(path, 1, $"no header row names any of the columns {string.Join(", ", columns)}");
    }

    public bool Has(string column) => _columns.ContainsKey(column);

    internal int IndexOf(string column) =>
        _columns.TryGetValue(column, out int index) ? index : throw new InputException(Path, HeaderLine, $"the column {column} is missing");

    private static string Normalise(string name) => name.Trim().ToLowerInvariant().Replace(' ', '_');

    private void ReadHeader(int line, string[] cells, string[] known, InputLog log)
    {
        HeaderLine = line;
        for (int index = 0; index < cells.Length; index++)
        {
            string name = Normalise(cells[index]);
            if (!known.Contains(name))
                log.Warn(Path, line, $"the column '{cells[index]}' is not used");
            else if (!_columns.TryAdd(name, index))
                throw new InputException(Path, line, $"the column {name} is there twice");
        }
    }
}
