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

        return values.Count > 0 ? values : throw table.Error("the table lists no link");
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
        int[] links = network.FindLinks(id) is { Length: > 0 } named ? named : network.FindLinks(TableRow.Whole(id));
        if (links.Length == 0)
            throw row.Error($"the network has no link with id {Wording.Quote(id)}");
        if (!row.Has("from_node_id") || !row.Has("to_node_id"))
            return links;
        (int from, int to) = (Node(row, network, "from_node_id"), Node(row, network, "to_node_id"));
        Link first = network.Links[links[0]];
        return
            links.Where(link => network.Links[link].From == from && network.Links[link].To == to).ToArray()
                is { Length: > 0 } fitting
            ? fitting
            : throw row.Error(
                $"link {id} runs from node {network.Nodes[first.From].Id} to node {network.Nodes[first.To].Id}, not from {row.Text("from_node_id")} to {row.Text("to_node_id")}"
            );
    }

    private static int Node(TableRow row, Network network, string column) =>
        network.FindNode(row.Filled(column))
        ?? network.FindNode(row.Id(column))
        ?? throw row.Error($"the network has no node with id {Wording.Quote(row.Text(column))}");

    private static int LinkBetween(TableRow row, Network network)
    {
        string Ends() => $"from node {row.Text("from_node_id")} to node {row.Text("to_node_id")}";
        return network
            .LinksBetween(Node(row, network, "from_node_id"), Node(row, network, "to_node_id"))
            .ToArray() switch
        {
            [int link] => link,
            [] => throw row.Error($"the network has no link {Ends()}"),
            int[] links => throw row.Error(
                $"links {string.Join(", ", links.Select(link => network.Links[link].Id))} all run {Ends()}; name one by link_id"
            ),
        };
    }
}
