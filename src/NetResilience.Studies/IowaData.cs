using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Studies;

/// <summary>Tells the network of Rahdar, Wang, Dong and Hu (2022) from the stand-in and from any other, and floods it.</summary>
internal static class IowaData
{
    public const string SizeItem = "nodes, links, lanes",
        NotTheirs = "Not the authors' network.";

    private const double MetresPerMile = 1609.344;

    // The paper's Table 4: the nodes of each road, and the lanes lost in each direction.
    private static readonly (string One, string Other, double Lanes)[] FloodedRoads =
    [
        ("60", "71", 1.6),
        ("71", "79", 1.6),
        ("49", "54", 0.6),
        ("64", "74", 0.6),
        ("74", "82", 0.6),
        ("66", "67", 0.6),
        ("44", "57", 0.4),
        ("58", "59", 0.8),
        ("59", "70", 0.8),
        ("69", "70", 0.6),
    ];

    private static readonly Network StandIn = IowaStandIn.Model().Network;

    public static string Size(Network network) =>
        $"{network.Nodes.Length}, {network.Links.Length}, {Math.Round(network.Links.Sum(Lanes))}";

    /// <summary>A length of unknown unit is taken for miles.</summary>
    public static double MilesPerLength(Network network) =>
        (network.Info.MetresPerLength ?? MetresPerMile) / MetresPerMile;

    /// <summary>Why the network is not the authors'; null if nothing shows that.</summary>
    public static string? Obstacle(Network network, Scorecard card) =>
        ResemblesStandIn(network)
            ? "The network is the stand-in, which was tuned to come near two of the paper's figures, so ours reproduce nothing. To compare, give the authors' files with --network."
        : Size(network) != card.Find("Section 4", SizeItem)!.Value || PapersFlood(network) is null
            ? "The network given is not the authors': its size differs, or it lacks the roads of their Table 4."
        : null;

    /// <summary>Null for a network that has the roads of neither the paper nor the stand-in.</summary>
    public static Scenario? Flood(Network network) =>
        network
            .Links.Select(link => (link.From, link.To, link.Capacity))
            .SequenceEqual(StandIn.Links.Select(link => (link.From, link.To, link.Capacity)))
            ? IowaStandIn.Flood(network)
            : PapersFlood(network);

    private static double Lanes(Link link) =>
        link.Lanes ?? link.Capacity / new Analyses.Expansion.ExpansionOptions(0, []).LaneCapacity;

    // It may come from files, and be edited.
    private static bool ResemblesStandIn(Network network)
    {
        static IEnumerable<(string, string)> Roads(Network of) =>
            of.Links.Select(link => (of.Nodes[link.From].Id, of.Nodes[link.To].Id));
        return Roads(network).Intersect(Roads(StandIn)).Count() > 0.9 * StandIn.Links.Length;
    }

    private static Scenario? PapersFlood(Network network)
    {
        LinkDamage[] damage =
        [
            .. from road in FloodedRoads
            from ends in ((string From, string To)[])[(road.One, road.Other), (road.Other, road.One)]
            from link in (network.FindNode(ends.From), network.FindNode(ends.To)) is (int start, int end)
                ? network.LinksBetween(start, end).Take(1)
                : []
            let lanes = Lanes(network.Links[link])
            where lanes > road.Lanes
            orderby link
            select new LinkDamage(link, network.Links[link].Capacity * (1 - road.Lanes / lanes)),
        ];
        return damage.Length == 2 * FloodedRoads.Length ? new Scenario("flood-2019", 1, [.. damage]) : null;
    }
}
