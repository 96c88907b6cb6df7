using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>The damage and repairs of Zhao and Zhang (2020), on any network that has their link ids.</summary>
internal static class RestorationData
{
    // The paper's Table 2. A partial repair costs half as much as a full one.
    private static readonly (string Id, double Time, double Capacity, double FullCost)[] Table =
    [
        ("1", 3.6, 6020, 8),
        ("2", 2.4, 9010, 8),
        ("4", 3, 15920, 14),
        ("11", 1.2, 46850, 32),
        ("13", 3, 10520, 10),
        ("14", 3, 9920, 10),
        ("17", 1.8, 15680, 12),
        ("26", 1.8, 27830, 20),
        ("27", 3, 20000, 16),
        ("31", 3.6, 9820, 10),
        ("36", 3.6, 9820, 10),
        ("37", 1.8, 51800, 34),
        ("39", 2.4, 10180, 10),
        ("56", 2.4, 8110, 8),
        ("60", 2.4, 8110, 8),
    ];

    public static string[] Candidates { get; } = [.. Table.Select(row => row.Id)];

    /// <summary>How many of the table's links have its time and its capacity, in vehicles or in thousands.</summary>
    public static int CountMatches(Network network) =>
        Table.Count(row => Matches(network.Links[Find(network, row.Id)], row.Time, row.Capacity));

    /// <summary>Each link keeps a third, computed so that a partial repair restores its capacity exactly.</summary>
    /// <exception cref="InputException">The network has no such link.</exception>
    public static LinkDamage[] Damage(Network network, IEnumerable<string> ids)
    {
        LinkDamage KeepThird(int link) => new(link, network.Links[link].Capacity - TwoThirds(network.Links[link]));
        return [.. ids.Select(id => Find(network, id)).Order().Select(KeepThird)];
    }

    /// <summary>Level 1 adds the link's whole capacity, and level 2 two thirds of it.</summary>
    public static RepairOption[] Repairs(Network network)
    {
        var repairs = new List<RepairOption>();
        foreach ((string id, _, _, double fullCost) in Table)
        {
            int link = Find(network, id);
            repairs.Add(new RepairOption(link, "1", fullCost, network.Links[link].Capacity));
            repairs.Add(new RepairOption(link, "2", fullCost / 2, TwoThirds(network.Links[link])));
        }

        return [.. repairs];
    }

    private static bool Matches(Link link, double time, double capacity)
    {
        static bool Same(double ours, double theirs) => Math.Abs(ours / theirs - 1) <= 1e-3;
        bool hasCapacity = Same(link.Capacity, capacity) || Same(1000 * link.Capacity, capacity);
        return hasCapacity && Same(link.Delay.FreeFlowTime, time);
    }

    private static double TwoThirds(Link link) => 2 * link.Capacity / 3;

    private static int Find(Network network, string id)
    {
        if (network.FindLink(id) is { } link && !network.Links[link].IsClosed)
            return link;
        throw new InputException(
            $"the study damages the links with ids {string.Join(", ", Candidates)}, "
                + $"and the network has no open link {id}; for other links use netres restore-sweep"
        );
    }
}
