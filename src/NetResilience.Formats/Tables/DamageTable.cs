using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A table of links, each with <c>capacity_kept</c> (a share) or <c>capacity_lost</c> (vehicles).</summary>
public static class DamageTable
{
    internal static string[] Columns => [.. TableRow.LinkColumns, "capacity_kept", "capacity_lost"];

    /// <summary>The damage, in the order of the links.</summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, or a link is unknown or listed twice.
    /// </exception>
    public static ImmutableArray<LinkDamage> Read(string path, Network network, InputLog log)
    {
        var table = Table.Read(path, log, Columns);
        var excessive = new List<int>();
        SortedDictionary<int, double> left = NamedLinks.ByLink(table, network, (row, link) =>
            CapacityLeft(table, row, network.Links[link], excessive)
        );
        WarnOfExcess(path, excessive, log);
        return [.. left.Select(entry => new LinkDamage(entry.Key, entry.Value))];
    }

    /// <param name="excessive">Gets the line if it takes more than the link has.</param>
    internal static double CapacityLeft(Table table, TableRow row, Link link, List<int> excessive)
    {
        bool hasKept = row.Has("capacity_kept");
        bool hasLost = row.Has("capacity_lost");
        if (hasKept && hasLost)
            throw row.Error("the row has both capacity_kept and capacity_lost; give one");
        if (hasKept)
            return link.Capacity * row.Share("capacity_kept");
        if (hasLost)
        {
            double left = link.Capacity - row.NonNegative("capacity_lost");
            if (left < -1e-9 * link.Capacity)
                excessive.Add(row.Line);
            return Math.Max(left, 0);
        }

        if (table.Has("capacity_kept") || table.Has("capacity_lost"))
            throw row.Error($"link {link.Id} has neither capacity_kept nor capacity_lost");
        throw table.Error("the column capacity_kept or capacity_lost is missing");
    }

    internal static void WarnOfExcess(string path, List<int> lines, InputLog log) =>
        log.WarnOfLines(path, lines, "capacity_lost is more than the link has, so it is closed");
}
