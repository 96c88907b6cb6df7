using System.ComponentModel;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// A row of a <see cref="Table"/>. Its methods throw <see cref="InputException"/> with the file and line.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TableRow
{
    private readonly Table _table;
    private readonly SourceRow _row;

    internal TableRow(Table table, SourceRow row)
    {
        _table = table;
        _row = row;
    }

    /// <summary>The columns by which a row names a link.</summary>
    public static IReadOnlyList<string> LinkColumns { get; } = ["link_id", "from_node_id", "to_node_id"];

    public int Line => _row.Line;

    internal SourceRow Source => _row;

    internal bool NamesLink => Has("link_id") || Has("from_node_id") || Has("to_node_id");

    /// <summary>True if the table has the column and this row's cell is not blank.</summary>
    public bool Has(string column) => CellAt(_table.Header.IndexOf(column)).Length > 0;

    /// <summary>The cell, less the apostrophe that keeps a spreadsheet from running it as a formula.</summary>
    public string Text(string column)
    {
        string text = CellAt(_table.IndexOf(column));
        return text is ['\'', '=' or '+' or '-' or '@', ..] ? text[1..] : text;
    }

    /// <summary>A finite number. A currency sign is passed over.</summary>
    public double Number(string column)
    {
        string text = Filled(column);
        string bare = Bare(text);
        bool isPercent = text[^1] == '%' || text[0] == '%' || _table.Header.MatchOf(column)!.Unit == "%";
        if (isPercent && column is not ("probability" or "capacity_kept" or "protection"))
            throw Error($"{column} {Wording.Quote(text)} cannot be a percentage");
        double value = _table.Numbers.Read(bare, column, Line)
            ?? throw Error($"{column} {Wording.Quote(text)} {NumberReader.Explain(bare)}");

        return isPercent ? Hundredths(value) : value;
    }

    public double NonNegative(string column)
    {
        double value = Number(column);
        if (value < 0)
            throw Error($"{column} {Text(column)} is negative");

        // Adding zero turns −0 into 0.
        return value + 0.0;
    }

    /// <summary>A number from 0 to 1.</summary>
    public double Share(string column)
    {
        double value = NonNegative(column);
        if (value > 1)
            throw Error($"{column} {Text(column)} is not between 0 and 1");
        return value;
    }

    /// <summary>The one link named by <c>link_id</c>, or else by its two ends.</summary>
    public int Link(Network network)
    {
        int[] links = Links(network);
        if (links.Length == 1)
            return links[0];
        string directions = $"{network.Links[links[0]].Id} and {network.Links[links[1]].Id}";
        throw Error($"link {Text("link_id")} is a two-way road; name its directions, {directions}, one a row");
    }

    /// <summary>As <see cref="Link"/>, but the id of a two-way road gives both its directions.</summary>
    public int[] Links(Network network) => NamedLinks.Of(_table, this, network);

    public InputException Error(string cause) => new(_table.Path, Line, cause);

    /// <summary>A number's text without its currency or per cent sign.</summary>
    internal static string Bare(string text) => text.Trim(['$', '€', '£', '%', ' ', '\u00A0', '\u202F']);

    /// <summary>In decimal, so that 21.05% gives exactly the double that 0.2105 does.</summary>
    internal static double Hundredths(double percent) =>
        Math.Abs(percent) < 1e15 ? (double)((decimal)percent / 100) : percent;

    /// <summary>True for a blank cell, and for the words that programs write where they have no value.</summary>
    internal static bool IsBlank(string text) =>
        text
            is ""
                or "nan"
                or "NaN"
                or "NAN"
                or "NA"
                or "N/A"
                or "n/a"
                or "<NA>"
                or "#N/A"
                or "#NA!"
                or "null"
                or "NULL"
                or "None";

    /// <summary>An id without the decimals that programs add to whole numbers: <c>12.0</c> gives <c>12</c>.</summary>
    internal static string Whole(string id)
    {
        // Three zeros may be thousands.
        ReadOnlySpan<char> head = id.AsSpan().TrimEnd('0');
        int zeros = id.Length - head.Length;
        if (zeros is not (1 or 2) || head is not [_, .., '.' or ','])
            return id;
        ReadOnlySpan<char> digits = head[..^1];
        return digits.ContainsAnyExceptInRange('0', '9') ? id : digits.ToString();
    }

    /// <summary>An id, which must be there.</summary>
    internal string Id(string column) => Whole(Filled(column));

    /// <summary>As <see cref="Has"/>, but false also for <c>nan</c> and its like.</summary>
    internal bool HasValue(string column) => !IsBlank(CellAt(_table.Header.IndexOf(column)));

    internal double? Optional(string column) => HasValue(column) ? NonNegative(column) : null;

    /// <summary>
    /// As <see cref="Optional"/>, for a value that the run can do without: a faulty one is only counted.
    /// </summary>
    /// <param name="reading">What becomes of a faulty one, for the warning.</param>
    internal double? IfSound(string column, string reading = "is no number of zero or more, and is left out")
    {
        if (!HasValue(column))
            return null;
        double? value = NumberOrNull(column);
        if (value >= 0)
            return value + 0.0;
        Note(column, reading);
        return null;
    }

    /// <summary>See <see cref="Table.NoteBlank"/>.</summary>
    internal void NoteBlank(string column, string reading) => _table.NoteBlank(column, reading, Line);

    /// <summary>Null unless the cell is a number, and no percentage.</summary>
    internal double? NumberOrNull(string column) =>
        HasValue(column) && !Text(column).Contains('%') ? _table.Numbers.Read(Bare(Text(column)), column, Line) : null;

    internal void Note(string column, string reading) => _table.NoteCell(column, reading, Line);

    /// <summary>Null for a blank cell, and for the <c>nan</c> that pandas writes for one.</summary>
    internal string? TextOrNull(string column) => Has(column) && Text(column) != "nan" ? Text(column) : null;

    internal bool? Flag(string column) =>
        (HasValue(column) ? Text(column).ToLowerInvariant() : null) switch
        {
            null => null,
            "true" or "t" or "yes" or "y" or "1" or "1.0" or "1,0" or "wahr" or "vrai" or "verdadero" => true,
            "false" or "f" or "no" or "n" or "0" or "0.0" or "0,0" or "falsch" or "faux" or "falso" => false,
            _ => throw Error($"{column} {Wording.Quote(Text(column))} is neither true nor false"),
        };

    /// <summary>The cell, which must not be blank.</summary>
    internal string Filled(string column)
    {
        string text = Text(column);
        if (text.Length == 0)
            throw Error($"{column} is empty");
        return text;
    }

    private string CellAt(int index) => (uint)index < _row.Cells.Length ? _row.Cells[index] : "";
}
