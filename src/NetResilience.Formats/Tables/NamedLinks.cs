using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Finds the links that a table's rows name, by id or by their ends.</summary>
internal static class NamedLinks
{
    public static void RequireColumns(Table table)
    {
        if (!TableRow.LinkColumns.Any(table.Has))
            throw table.Error("the column link_id is missing, and so are from_node_id and to_node_id");
    }

    /// <summary>What each row says of its links. No link may be listed twice, and some must be.</summary>
    public static SortedDictionary<int, T> ByLink<T>(Table table, Network network, Func<TableRow, int, T> read)
    {
        var values = new SortedDictionary<int, T>();
        var lineOfLink = new Dictionary<int, int>();
        foreach (TableRow row in table.Stream())
        {
            foreach (int link in row.Links(network))
            {
                Claim(lineOfLink, row, network, link);
                values[link] = read(row, link);
            }
        }

        if (values.Count == 0)
            throw table.Error("the table lists no link");
        return values;
    }

    /// <exception cref="InputException">An earlier row has the link.</exception>
    public static void Claim(Dictionary<int, int> lineOfLink, TableRow row, Network network, int link)
    {
        if (!lineOfLink.TryAdd(link, row.Line))
            throw row.Error($"link {network.Links[link].Id} is already listed on line {lineOfLink[link]}");
    }

    public static int[] Of(Table table, TableRow row, Network network)
    {
        RequireColumns(table);
        if (!row.NamesLink)
            throw row.Error("the row names no link");
        if (!row.Has("link_id"))
            return [LinkBetween(row, network)];
        string id = row.Text("link_id");
        int[] links = network.FindLinks(id);
        if (links.Length == 0)
            links = network.FindLinks(TableRow.Whole(id));
        if (links.Length == 0)
            throw row.Error($"the network has no link with id {Wording.Quote(id)}");
        bool namesEnds = row.Has("from_node_id") && row.Has("to_node_id");
        return namesEnds ? InNamedDirection(links, row, network) : links;
    }

    // Of the links with the row's id, those that have its ends.
    private static int[] InNamedDirection(int[] links, TableRow row, Network network)
    {
        int from = Node(row, network, "from_node_id");
        int to = Node(row, network, "to_node_id");
        int[] fitting = Array.FindAll(links, link => network.Links[link].From == from && network.Links[link].To == to);
        if (fitting.Length > 0)
            return fitting;

        Link first = network.Links[links[0]];
        throw row.Error(
            $"link {row.Text("link_id")} runs from node {network.Nodes[first.From].Id} "
                + $"to node {network.Nodes[first.To].Id}, "
                + $"not from {row.Text("from_node_id")} to {row.Text("to_node_id")}"
        );
    }

    private static int Node(TableRow row, Network network, string column) =>
        network.FindNode(row.Filled(column))
        ?? network.FindNode(row.Id(column))
        ?? throw row.Error($"the network has no node with id {Wording.Quote(row.Text(column))}");

    private static int LinkBetween(TableRow row, Network network)
    {
        int from = Node(row, network, "from_node_id");
        int to = Node(row, network, "to_node_id");
        int[] links = [.. network.LinksBetween(from, to)];
        if (links.Length == 1)
            return links[0];

        string ends = $"from node {row.Text("from_node_id")} to node {row.Text("to_node_id")}";
        if (links.Length == 0)
            throw row.Error($"the network has no link {ends}");
        string ids = string.Join(", ", links.Select(link => network.Links[link].Id));
        throw row.Error($"links {ids} all run {ends}; name one by link_id");
    }
}
