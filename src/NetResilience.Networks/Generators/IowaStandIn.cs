using System.Globalization;

namespace NetResilience.Networks.Generators;

/// <summary>
/// A network of Iowa's towns with the size of that of Rahdar, Wang, Dong and Hu (2022). It is not their
/// data. Times are in minutes and lengths in miles. Its tables are embedded from <c>data/iowa</c>.
/// </summary>
public static class IowaStandIn
{
    public const string Name = "iowa";

    public const string Notice =
        "The Iowa network is a stand-in with the size of that of Rahdar, Wang, Dong and Hu (2022), not their data.";

    public static TrafficModel Model()
    {
        var info = new NetworkInfo
        {
            Crs = NetworkInfo.Wgs84,
            MetresPerLength = 1609.344,
            Notice = Notice,
        };
        var network = new Network(Rows("node.csv").Select(ReadNode), Rows("link.csv").Select(ReadLink)) { Info = info };
        var demand = new Demand(Rows("demand.csv").Select(ReadTrips));
        return new TrafficModel(network, demand);
    }

    /// <summary>The 2019 flood of the paper's Table 4, on the nearest roads of <paramref name="iowa"/>.</summary>
    public static Scenario Flood(Network iowa)
    {
        string[][] rows = Rows("flood.csv");
        IEnumerable<LinkDamage> damage = rows.Select(row => ReadDamage(iowa, row)).OrderBy(damaged => damaged.Link);
        return new Scenario(Name: rows[0][0], Probability: 1, [.. damage]);
    }

    private static Node ReadNode(string[] row) =>
        new(row[0])
        {
            Name = row[1],
            Position = new Position(Number(row[2]), Number(row[3])),
            ZoneId = row[4],
        };

    private static Link ReadLink(string[] row)
    {
        double miles = Number(row[5]);
        double lanes = Number(row[6]);
        double laneCapacity = Number(row[7]);
        double milesPerHour = Number(row[8]);
        var delay = DelayFunction.Bpr(miles * (60 / milesPerHour));
        return new Link(row[0], Index(row[2]), Index(row[3]), lanes * laneCapacity, delay)
        {
            Name = row[1].Length > 0 ? row[1] : null,
            Length = miles,
            Lanes = lanes,
        };
    }

    private static TripPair ReadTrips(string[] row) => new(Index(row[0]), Index(row[1]), Number(row[2]));

    private static LinkDamage ReadDamage(Network iowa, string[] row)
    {
        int link = iowa.LinksBetween(Index(row[2]), Index(row[3])).Single();
        double capacityLost = Number(row[4]);
        return new LinkDamage(link, iowa.Links[link].Capacity - capacityLost);
    }

    // The cells of an embedded table, without its header.
    private static string[][] Rows(string file)
    {
        using var reader = new StreamReader(typeof(IowaStandIn).Assembly.GetManifestResourceStream($"{Name}/{file}")!);
        string[] lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Skip(1).Select(line => line.Split(','))];
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static int Index(string nodeId) => int.Parse(nodeId, CultureInfo.InvariantCulture) - 1;
}
