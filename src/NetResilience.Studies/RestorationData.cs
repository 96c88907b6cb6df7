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

    /// <summary>How many of the table's links have its time and capacity, the latter in vehicles or in thousands.</summary>
    public static int CountMatches(Network network) =>
        Table.Count(row =>
        {
            static bool Same(double ours, double theirs) => Math.Abs(ours / theirs - 1) <= 1e-3;
            Link link = network.Links[Find(network, row.Id)];
            return Same(link.Delay.FreeFlowTime, row.Time)
                && (Same(link.Capacity, row.Capacity) || Same(1000 * link.Capacity, row.Capacity));
        });

    /// <summary>Each link keeps a third, such that a partial repair gives back its capacity to the last digit.</summary>
    /// <exception cref="InputException">The network has no such link.</exception>
    public static LinkDamage[] Damage(Network network, IEnumerable<string> ids) =>
        [
            .. ids.Select(id => Find(network, id))
                .Order()
                .Select(link => new LinkDamage(link, network.Links[link].Capacity - TwoThirds(network.Links[link]))),
        ];

    /// <summary>Level 1 adds the link's whole capacity, and level 2 two thirds of it.</summary>
    public static RepairOption[] Repairs(Network network) =>
        [
            .. from row in Table
            let link = Find(network, row.Id)
            from repair in (RepairOption[])
                [
                    new(link, "1", row.FullCost, network.Links[link].Capacity),
                    new(link, "2", row.FullCost / 2, TwoThirds(network.Links[link])),
                ]
            select repair,
        ];

    private static double TwoThirds(Link link) => 2 * link.Capacity / 3;

    private static int Find(Network network, string id) =>
        network.FindLink(id) is { } link && !network.Links[link].IsClosed
            ? link
            : throw new InputException(
                $"the study damages the links with ids {string.Join(", ", Candidates)}, and the network has no open link {id}; for other links use netres restore-sweep"
            );
}
