using NetResilience.Networks;
using static System.FormattableString;

namespace NetResilience.Formats.Tables;

/// <summary>A link of a <see cref="LaneTable"/>. A blank cell is null.</summary>
/// <param name="Cost">Of one added lane, over the link's whole length.</param>
public sealed record LaneRow(double? Cost, int? MinAdded, int? MaxAdded, double? MinLost, double? MaxLost);

/// <summary>
/// Tables of the lanes that links gain and lose. The results are by link index; a row for a two-way road holds for each
/// direction.
/// </summary>
public static class LaneTable
{
    private const int MostLanes = 1000;

    private static readonly string[] RuleColumns = ["cost", "min_added", "max_added", "min_lost", "max_lost"];

    /// <summary>Any of <c>cost</c>, <c>min_added</c>, <c>max_added</c>, <c>min_lost</c> and <c>max_lost</c>.</summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, a link is unknown or listed twice, or a number is out of range.
    /// </exception>
    public static IReadOnlyDictionary<int, LaneRow> ReadRules(string path, Network network, InputLog log)
    {
        var table = Table.Read(path, log, [.. TableRow.LinkColumns, .. RuleColumns]);
        if (!RuleColumns.Any(table.Has))
            throw table.Error($"the table needs one of the columns {string.Join(", ", RuleColumns)}");
        return NamedLinks.ByLink(table, network, (row, link) => Rule(row, network.Links[link]));
    }

    /// <summary>A whole number of <c>lanes_added</c>.</summary>
    /// <exception cref="InputException">As for <see cref="ReadRules"/>.</exception>
    public static IReadOnlyDictionary<int, int> ReadPlan(string path, Network network, InputLog log)
    {
        var table = Table.Read(path, log, [.. TableRow.LinkColumns, "lanes_added"]);
        return NamedLinks.ByLink(table, network, (row, link) => Added(row, "lanes_added", network.Links[link]));
    }

    private static LaneRow Rule(TableRow row, Link link)
    {
        int? AddedIfGiven(string column) => row.HasValue(column) ? Added(row, column, link) : null;
        var rule = new LaneRow(
            row.Optional("cost"),
            AddedIfGiven("min_added"),
            AddedIfGiven("max_added"),
            Lost(row, "min_lost", link),
            Lost(row, "max_lost", link)
        );
        if (rule.MinAdded > rule.MaxAdded)
            throw row.Error($"min_added {row.Text("min_added")} is above max_added {row.Text("max_added")}");
        if (rule.MinLost > rule.MaxLost)
            throw row.Error($"min_lost {row.Text("min_lost")} is above max_lost {row.Text("max_lost")}");
        return rule;
    }

    private static int Added(TableRow row, string column, Link link)
    {
        double lanes = row.NonNegative(column);
        if (lanes > 0 && link.IsClosed)
            throw row.Error($"link {link.Id} is closed, so it cannot be widened");
        if (lanes > MostLanes || !double.IsInteger(lanes))
            throw row.Error($"{column} {row.Text(column)} is not a whole number of lanes from 0 to {MostLanes}");
        return (int)lanes;
    }

    private static double? Lost(TableRow row, string column, Link link)
    {
        if (row.Optional(column) is not { } lanes)
            return null;
        string given = $"{column} {row.Text(column)}";
        if (Math.Abs(10 * lanes - Math.Round(10 * lanes)) > 1e-7)
            throw row.Error($"{given} is not a multiple of 0.1 lanes");
        if (link.Lanes > 0 && lanes > link.Lanes)
            throw row.Error(Invariant($"{given} is more than the {link.Lanes} lanes of link {link.Id}"));
        return lanes;
    }
}
