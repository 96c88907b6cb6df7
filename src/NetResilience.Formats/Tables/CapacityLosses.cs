using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Reads what each row of a table leaves of a link's capacity, and notes what looks wrong.</summary>
internal sealed class CapacityLosses(Table table)
{
    private readonly LineTally _excessive = new();
    private int? _firstLossLine;
    private bool _allLookLikeShares = true;

    public static string[] Columns => [.. TableRow.LinkColumns, "capacity_kept", "capacity_lost"];

    public double CapacityLeft(TableRow row, Link link)
    {
        bool hasKept = row.HasValue("capacity_kept");
        bool hasLost = row.HasValue("capacity_lost");
        if (hasKept && hasLost)
            throw row.Error("the row has both capacity_kept and capacity_lost; give one");
        if (hasKept)
            return link.Capacity * row.Share("capacity_kept");
        if (hasLost)
            return Subtract(row.NonNegative("capacity_lost"), link, row.Line);
        if (table.Has("capacity_kept") || table.Has("capacity_lost"))
            throw row.Error($"link {link.Id} has neither capacity_kept nor capacity_lost");
        throw table.Error("the column capacity_kept or capacity_lost is missing");
    }

    public void Warn(InputLog log)
    {
        log.WarnOfLines(table.Path, _excessive, $"capacity_lost is more than the link has, so it is closed");
        if (_allLookLikeShares && _firstLossLine is { } line)
        {
            log.Warn(
                table.Path,
                line,
                "capacity_lost is read in vehicles, but no link loses more than 1, so the losses look like shares; "
                    + "give the share that is left as capacity_kept"
            );
        }
    }

    private double Subtract(double lost, Link link, int line)
    {
        if (lost > 0 && !link.IsClosed)
        {
            _firstLossLine ??= line;
            _allLookLikeShares &= lost <= 1 && link.Capacity >= 10;
        }

        double left = link.Capacity - lost;
        if (left < -1e-9 * link.Capacity)
            _excessive.Add(line);
        return Math.Max(left, 0);
    }
}
