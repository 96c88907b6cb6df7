using System.ComponentModel;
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
    private readonly string[] _cells;

    internal TableRow(Table table, int line, string[] cells)
    {
        _table = table;
        _cells = cells;
        Line = line;
    }

    /// <summary>The columns by which a row names a link.</summary>
    public static IReadOnlyList<string> LinkColumns { get; } = ["link_id", "from_node_id", "to_node_id"];

    public int Line { get; }

    internal bool NamesLink => Has("link_id") || Has("from_node_id") || Has("to_node_id");

    /// <summary>True if the table has the column and this row's cell is not blank.</summary>
    public bool Has(string column) => _table.Has(column) && Text(column).Length > 0;

    /// <summary>The cell, less the apostrophe that keeps a spreadsheet from running it as a formula.</summary>
    public string Text(string column)
    {
        int index = _table.IndexOf(column);
        string text = index < _cells.Length ? _cells[index] : "";
        return text is ['\'', '=' or '+' or '-' or '@', ..] ? text[1..] : text;
    }

    /// <summary>A finite number. A currency sign is passed over.</summary>
    public double Number(string column)
    {
        string text = Filled(column);
        string bare = Bare(text);
        bool isPercent = text[^1] == '%' || _table.UnitOf(column) == "%";
        if (isPercent && column is not ("probability" or "capacity_kept" or "protection"))
            throw Error($"{column} {Wording.Quote(text)} cannot be a percentage");
        double value = _table.Numbers.Read(bare)
            ?? throw Error($"{column} {Wording.Quote(text)} {NumberReader.Explain(bare)}");

        // In decimal, so that 21.05% gives exactly the double that 0.2105 does.
        return isPercent && Math.Abs(value) < 1e15 ? (double)((decimal)value / 100) : value;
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

    internal double? Optional(string column) => Has(column) ? NonNegative(column) : null;

    internal string? TextOrNull(string column) => Has(column) ? Text(column) : null;

    internal bool? Flag(string column) =>
        TextOrNull(column)?.ToLowerInvariant() switch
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
}
