using System.Globalization;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A row of a <see cref="Table"/>. Its methods throw <see cref="InputException"/> with the file and line.</summary>
public sealed class TableRow
{
    private readonly Table _table;
    private readonly string[] _cells;

    internal TableRow(Table table, int line, string[] cells) => (_table, Line, _cells) = (table, line, cells);

    /// <summary>The columns by which a row names a link.</summary>
    public static IReadOnlyList<string> LinkColumns { get; } = ["link_id", "from_node_id", "to_node_id"];

    public int Line { get; }

    /// <summary>True if the table has the column and this row's cell is not blank.</summary>
    public bool Has(string column) => _table.Has(column) && Text(column).Length > 0;

    public string Text(string column) => _table.IndexOf(column) is int index && index < _cells.Length ? _cells[index].Trim() : "";

    public double Number(string column) =>
        double.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw Error(Has(column) ? $"{column} '{Text(column)}' is not a number" : $"{column} is empty");

    /// <summary>The link named by <c>link_id</c>, or else by its two ends.</summary>
    public int Link(Network network)
    {
        if (Has("link_id") || !_table.Has("from_node_id"))
            return network.FindLink(Text("link_id")) ?? throw Error($"the network has no link with id '{Text("link_id")}'");
        int Node(string column) => network.FindNode(Text(column)) ?? throw Error($"the network has no node with id '{Text(column)}'");
        string ends = $"from node {Text("from_node_id")} to node {Text("to_node_id")}";
        return network.LinksBetween(Node("from_node_id"), Node("to_node_id")).ToArray() switch
        {
            [int link] => link,
            [] => throw Error($"the network has no link {ends}"),
            int[] links => throw Error($"links {string.Join(", ", links.Select(link => network.Links[link].Id))} all run {ends}; name one by link_id"),
        };
    }

    public InputException Error(string cause) => new(_table.Path, Line, cause);
}
