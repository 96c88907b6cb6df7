using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Tables that give some links one number each. The results are by link index, in that order.</summary>
public static class LinkValueTable
{
    /// <summary>A <c>cost</c> of zero or more.</summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, or a link is unknown or listed twice.
    /// </exception>
    public static IReadOnlyDictionary<int, double> ReadCosts(string path, Network network, InputLog log) =>
        Read(path, network, log, "cost", (row, column) => row.NonNegative(column));

    /// <summary>A <c>protection</c> from 0 to 1: the share of its damage that the link is spared.</summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, or a link is unknown or listed twice.
    /// </exception>
    public static IReadOnlyDictionary<int, double> ReadPlan(string path, Network network, InputLog log) =>
        Read(path, network, log, "protection", (row, column) => row.Share(column));

    /// <summary>A <c>probability</c> from 0 to 1.</summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, or a link is unknown or listed twice.
    /// </exception>
    public static IReadOnlyDictionary<int, double> ReadProbabilities(string path, Network network, InputLog log) =>
        Read(path, network, log, "probability", (row, column) => row.Share(column));

    private static SortedDictionary<int, double> Read(
        string path,
        Network network,
        InputLog log,
        string column,
        Func<TableRow, string, double> readCell
    )
    {
        var table = Table.Read(path, log, [.. TableRow.LinkColumns, column]);
        return NamedLinks.ByLink(table, network, (row, _) => readCell(row, column));
    }
}
