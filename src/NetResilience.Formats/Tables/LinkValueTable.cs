using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Tables that give some links one number each. The results are by link index, in that order.</summary>
public static class LinkValueTable
{
    /// <summary>A <c>cost</c> of zero or more.</summary>
    /// <exception cref="InputException">The table is empty or malformed, or a link is unknown or listed twice.</exception>
    public static IReadOnlyDictionary<int, double> ReadCosts(string path, Network network, InputLog log) =>
        ByLink(Table.Read(path, log, [.. TableRow.LinkColumns, "cost"]), network, (row, _) => row.NonNegative("cost"));

    /// <summary>A <c>protection</c> from 0 to 1: the share of its damage that the link is spared.</summary>
    /// <exception cref="InputException">The table is empty or malformed, or a link is unknown or listed twice.</exception>
    public static IReadOnlyDictionary<int, double> ReadPlan(string path, Network network, InputLog log) =>
        ByLink(Table.Read(path, log, [.. TableRow.LinkColumns, "protection"]), network, (row, _) => row.Share("protection"));

    /// <summary>A <c>probability</c> from 0 to 1.</summary>
    /// <exception cref="InputException">The table is empty or malformed, or a link is unknown or listed twice.</exception>
    public static IReadOnlyDictionary<int, double> ReadProbabilities(string path, Network network, InputLog log) =>
        ByLink(Table.Read(path, log, [.. TableRow.LinkColumns, "probability"]), network, (row, _) => row.Share("probability"));

    internal static SortedDictionary<int, T> ByLink<T>(Table table, Network network, Func<TableRow, int, T> read)
    {
        var values = new SortedDictionary<int, T>();
        var lineOfLink = new Dictionary<int, int>();
        foreach (TableRow row in table.Stream())
        {
            foreach (int link in row.Links(network))
            {
                if (!lineOfLink.TryAdd(link, row.Line))
                    throw row.Error($"link {network.Links[link].Id} is already listed on line {lineOfLink[link]}");
                values[link] = read(row, link);
            }
        }

        return values.Count > 0 ? values : throw table.Error("the table lists no link");
    }
}
