using System.Collections.Immutable;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A table of links, each with <c>capacity_kept</c> (a share) or <c>capacity_lost</c> (vehicles).</summary>
public static class DamageTable
{
    /// <summary>The damage, in the order of the links.</summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, or a link is unknown or listed twice.
    /// </exception>
    public static ImmutableArray<LinkDamage> Read(string path, Network network, InputLog log)
    {
        var table = Table.Read(path, log, CapacityLosses.Columns);
        var losses = new CapacityLosses(table);
        SortedDictionary<int, double> left = NamedLinks.ByLink(table, network, (row, link) =>
            losses.CapacityLeft(row, network.Links[link])
        );
        losses.Warn(log);
        return [.. left.Select(entry => new LinkDamage(entry.Key, entry.Value))];
    }
}
