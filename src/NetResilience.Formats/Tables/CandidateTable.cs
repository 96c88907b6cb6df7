using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A link of a <see cref="CandidateTable"/>.</summary>
/// <param name="Cost">
/// Null if costs were not read. A row that names a two-way road gives half to each direction.
/// </param>
/// <param name="CapacityKept">The share left once it is closed; null if the table does not say.</param>
public sealed record CandidateRow(int Link, double? Cost, double? CapacityKept);

/// <summary>A table that lists links. The results are in the order of the network's links.</summary>
public static class CandidateTable
{
    /// <summary>The links alone.</summary>
    /// <exception cref="InputException">The table is empty, or a link is unknown or listed twice.</exception>
    public static IReadOnlyList<int> Read(string path, Network network, InputLog log) =>
        [.. NamedLinks.ByLink(Table.Read(path, log, [.. TableRow.LinkColumns]), network, (_, link) => link).Keys];

    /// <summary>Links that may be closed, with an optional <c>capacity_kept</c>.</summary>
    /// <param name="withCosts">
    /// Every row must then have a <c>cost</c>; otherwise that column is warned of as unused.
    /// </param>
    /// <exception cref="InputException">As for <see cref="Read"/>, or a number is missing or out of range.</exception>
    public static IReadOnlyList<CandidateRow> ReadClosures(string path, Network network, InputLog log, bool withCosts)
    {
        CandidateRow ReadRow(TableRow row, int link)
        {
            double? kept = row.HasValue("capacity_kept") ? row.Share("capacity_kept") : null;
            if (kept == 1)
            {
                throw row.Error(
                    $"capacity_kept {row.Text("capacity_kept")} must be below 1; "
                        + "leave out a link that cannot be damaged"
                );
            }

            if (network.Links[link].IsClosed)
                log.Warn(path, row.Line, $"link {network.Links[link].Id} has no capacity, so it is closed already");
            double? cost = withCosts ? row.NonNegative("cost") / row.Links(network).Length : null;
            return new CandidateRow(link, cost, kept);
        }

        string[] values = withCosts ? ["capacity_kept", "cost"] : ["capacity_kept"];
        var table = Table.Read(path, log, [.. TableRow.LinkColumns, .. values]);
        return [.. NamedLinks.ByLink(table, network, ReadRow).Values];
    }
}
