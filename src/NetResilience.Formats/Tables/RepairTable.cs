using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// A row for each way to repair a link: <c>option</c>, <c>cost</c>, <c>capacity_added</c> and, if known,
/// <c>duration</c>.
/// </summary>
public static class RepairTable
{
    /// <summary>The options, by link and then by name.</summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, a link is unknown, or an option is repeated.
    /// </exception>
    public static IReadOnlyList<RepairOption> Read(string path, Network network, InputLog log)
    {
        var table = Table.Read(path, log, [.. TableRow.LinkColumns, "option", "cost", "capacity_added", "duration"]);
        var lineOfOption = new Dictionary<(int, string), int>();
        var options = new List<RepairOption>();
        foreach (TableRow row in table.Stream())
        {
            var option = new RepairOption(
                row.Link(network),
                row.Id("option"),
                row.NonNegative("cost"),
                row.NonNegative("capacity_added")
            )
            {
                Duration = row.Optional("duration"),
            };
            if (!lineOfOption.TryAdd((option.Link, option.Name), row.Line))
            {
                throw row.Error(
                    $"option {option.Name} of link {network.Links[option.Link].Id} is "
                        + $"already listed on line {lineOfOption[(option.Link, option.Name)]}"
                );
            }

            options.Add(option);
        }

        if (options.Count == 0)
            throw table.Error("the table lists no repair");
        return [.. options.OrderBy(option => option.Link).ThenBy(option => option.Name, NaturalOrder.Instance)];
    }

    /// <summary>A plan: a row for each link to repair, with its <c>option</c>. It may have no rows.</summary>
    /// <exception cref="InputException">
    /// The table is malformed, a link is unknown, undamaged or listed twice, or it has no such option.
    /// </exception>
    public static IReadOnlyList<RepairOption> ReadPlan(
        string path,
        Network network,
        IReadOnlyList<LinkDamage> damage,
        IReadOnlyList<RepairOption> repairs,
        InputLog log
    )
    {
        var lineOfLink = new Dictionary<int, int>();
        var plan = new List<RepairOption>();
        var table = Table.Read(path, log, [.. TableRow.LinkColumns, "option"]);
        foreach (TableRow row in table.Stream())
        {
            int link = row.Link(network);
            string name = row.Id("option");
            string id = network.Links[link].Id;
            NamedLinks.Claim(lineOfLink, row, network, link);
            if (!damage.Any(site => site.Link == link))
                throw row.Error($"link {id} is not damaged");
            RepairOption? chosen = repairs.FirstOrDefault(repair => repair.Link == link && repair.Name == name);
            if (chosen is null)
                throw row.Error($"the repairs have no option {Wording.Quote(name)} for link {id}");
            plan.Add(chosen);
        }

        return [.. plan.OrderBy(repair => repair.Link)];
    }
}
