using System.Globalization;

namespace NetResilience.Networks.Generators;

/// <summary>Small textbook networks.</summary>
public static class ClassicNetworks
{
    /// <summary>Braess's paradox: six drivers take 92 each, and 83 once link 4 is closed.</summary>
    public static TrafficModel Braess()
    {
        Position[] positions = [new(0, 1), new(4, 1), new(2, 2), new(2, 0)];
        (int From, int To, double Time, double Slope)[] roads =
        [
            (1, 3, 0, 10),
            (1, 4, 50, 1),
            (3, 2, 50, 1),
            (3, 4, 10, 1),
            (4, 2, 0, 10),
        ];
        var links = new List<Link>();
        foreach ((int from, int to, double time, double slope) in roads)
        {
            var delay = DelayFunction.Linear(time, slope);
            links.Add(new Link(IdOf(links.Count), from - 1, to - 1, Capacity: 1, delay) { Length = 1 });
        }

        return new TrafficModel(new Network(NodesAt(positions), links), new Demand([new TripPair(0, 1, 6)]));
    }

    /// <summary>
    /// The 13 nodes, 19 links and four OD pairs of Nguyen and Dupuis (1984). The literature gives it many
    /// sets of costs; these BPR times, capacities and volumes are this project's choice.
    /// </summary>
    public static TrafficModel NguyenDupuis()
    {
        Position[] positions =
        [
            new(1, 3),
            new(4, 1),
            new(3, 0),
            new(0, 2),
            new(1, 2),
            new(2, 2),
            new(3, 2),
            new(4, 2),
            new(1, 1),
            new(2, 1),
            new(3, 1),
            new(2, 3),
            new(2, 0),
        ];
        (int From, int To, double Time, double Capacity)[] roads =
        [
            (1, 5, 7, 800),
            (1, 12, 9, 400),
            (4, 5, 9, 200),
            (4, 9, 12, 800),
            (5, 6, 3, 350),
            (5, 9, 9, 400),
            (6, 7, 5, 800),
            (6, 10, 13, 250),
            (7, 8, 5, 250),
            (7, 11, 9, 300),
            (8, 2, 9, 550),
            (9, 10, 10, 550),
            (9, 13, 9, 600),
            (10, 11, 6, 700),
            (11, 2, 9, 500),
            (11, 3, 8, 300),
            (12, 6, 7, 200),
            (12, 8, 14, 400),
            (13, 3, 11, 600),
        ];
        var links = new List<Link>();
        foreach ((int from, int to, double time, double capacity) in roads)
        {
            var delay = DelayFunction.Bpr(time);
            links.Add(new Link(IdOf(links.Count), from - 1, to - 1, capacity, delay) { Length = time });
        }

        TripPair[] trips = [new(0, 1, 400), new(0, 2, 800), new(3, 1, 600), new(3, 2, 200)];
        return new TrafficModel(new Network(NodesAt(positions), links), new Demand(trips));
    }

    internal static string IdOf(int index) => (index + 1).ToString(CultureInfo.InvariantCulture);

    internal static IEnumerable<Node> NodesAt(IEnumerable<Position> positions) =>
        positions.Select((position, i) => new Node(IdOf(i)) { Position = position });
}
