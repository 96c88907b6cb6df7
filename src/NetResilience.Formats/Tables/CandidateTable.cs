using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A table that lists links, one a row.</summary>
public static class CandidateTable
{
    /// <exception cref="InputException">The table is empty, or a link is unknown or listed twice.</exception>
    public static IReadOnlyList<int> Read(string path, Network network, InputLog log)
    {
        var table = Table.Read(path, log, [.. TableRow.LinkColumns]);
        var lineOfLink = new Dictionary<int, int>();
        foreach (TableRow row in table.Rows)
        {
            int link = row.Link(network);
            if (!lineOfLink.TryAdd(link, row.Line))
                throw row.Error($"link {network.Links[link].Id} is already listed on line {lineOfLink[link]}");
        }

        return lineOfLink.Count > 0 ? [.. lineOfLink.Keys] : throw new InputException(path, table.HeaderLine, "the table lists no link");
    }
}
