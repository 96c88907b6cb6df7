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
        IEnumerable<Node> nodes = Rows("node.csv")
            .Select(row => new Node(row[0])
            {
                Name = row[1],
                Position = new Position(Number(row[2]), Number(row[3])),
                ZoneId = row[4],
            });
        IEnumerable<Link> links = Rows("link.csv")
            .Select(row => new Link(
                row[0],
                Index(row[2]),
                Index(row[3]),
                Number(row[6]) * Number(row[7]),
                DelayFunction.Bpr(Number(row[5]) * (60 / Number(row[8])))
            )
            {
                Name = row[1].Length > 0 ? row[1] : null,
                Length = Number(row[5]),
                Lanes = Number(row[6]),
            });
        var network = new Network(nodes, links)
        {
            Info = new NetworkInfo
            {
                Crs = NetworkInfo.Wgs84,
                MetresPerLength = 1609.344,
                Notice = Notice,
            },
        };
        return new TrafficModel(
            network,
            new Demand(Rows("demand.csv").Select(row => new TripPair(Index(row[0]), Index(row[1]), Number(row[2]))))
        );
    }

    /// <summary>The 2019 flood of the paper's Table 4, on the nearest roads of <paramref name="iowa"/>.</summary>
    public static Scenario Flood(Network iowa)
    {
        string[][] rows = Rows("flood.csv");
        LinkDamage Damage(string[] row) =>
            iowa.LinksBetween(Index(row[2]), Index(row[3]))
                .Select(link => new LinkDamage(link, iowa.Links[link].Capacity - Number(row[4])))
                .Single();
        return new Scenario(rows[0][0], 1, [.. rows.Select(Damage).OrderBy(damage => damage.Link)]);
    }

    private static string[][] Rows(string file)
    {
        using var reader = new StreamReader(typeof(IowaStandIn).Assembly.GetManifestResourceStream($"{Name}/{file}")!);
        return
        [
            .. reader
                .ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line => line.Split(',')),
        ];
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static int Index(string nodeId) => int.Parse(nodeId, CultureInfo.InvariantCulture) - 1;
}
