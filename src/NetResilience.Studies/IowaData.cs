using NetResilience.Analyses.Expansion;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Studies;

/// <summary>Recognises the network of Rahdar, Wang, Dong and Hu (2022), and gives its flood.</summary>
internal static class IowaData
{
    public const string SizeItem = "nodes, links, lanes";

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
    public static string? Mismatch(Network network, ComparisonTable table)
    {
        if (ResemblesStandIn(network))
        {
            return "The network is the stand-in, which was tuned to come near two of the paper's figures, "
                + "so ours reproduce nothing. To compare, give the authors' files with --network.";
        }

        if (Size(network) != table.Find("Section 4", SizeItem)!.Value || PapersFlood(network) is null)
            return "The network given is not the authors': its size differs, or it lacks the roads of their Table 4.";
        return null;
    }

    /// <summary>Null for a network that has the roads of neither the paper nor the stand-in.</summary>
    public static Scenario? Flood(Network network) =>
        HasLinksOfStandIn(network) ? IowaStandIn.Flood(network) : PapersFlood(network);

    private static double Lanes(Link link) => link.Lanes ?? link.Capacity / new ExpansionOptions(0, []).LaneCapacity;

    private static bool HasLinksOfStandIn(Network network)
    {
        static (int, int, double) Key(Link link) => (link.From, link.To, link.Capacity);
        return network.Links.Select(Key).SequenceEqual(StandIn.Links.Select(Key));
    }

    // Most of its roads suffice, because a user may have saved the stand-in and edited it.
    private static bool ResemblesStandIn(Network network)
    {
        static IEnumerable<(string, string)> Roads(Network of) =>
            of.Links.Select(link => (of.Nodes[link.From].Id, of.Nodes[link.To].Id));
        return Roads(network).Intersect(Roads(StandIn)).Count() > 0.9 * StandIn.Links.Length;
    }

    private static Scenario? PapersFlood(Network network)
    {
        var damage = new List<LinkDamage>();
        foreach ((string one, string other, double lanesLost) in FloodedRoads)
        {
            damage.AddRange(LoseLanes(network, one, other, lanesLost));
            damage.AddRange(LoseLanes(network, other, one, lanesLost));
        }

        if (damage.Count != 2 * FloodedRoads.Length)
            return null;
        return new Scenario("flood-2019", 1, [.. damage.OrderBy(entry => entry.Link)]);
    }

    // Damages the first link between two nodes. Empty if there is none, or if it would have no lane left.
    private static IEnumerable<LinkDamage> LoseLanes(Network network, string fromId, string toId, double lanesLost)
    {
        if (network.FindNode(fromId) is not { } start || network.FindNode(toId) is not { } end)
            return [];
        return from link in network.LinksBetween(start, end).Take(1)
            let lanes = Lanes(network.Links[link])
            where lanes > lanesLost
            select new LinkDamage(link, network.Links[link].Capacity * (1 - lanesLost / lanes));
    }
}
