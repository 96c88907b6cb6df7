using NetResilience.Networks;

namespace NetResilience.Analyses.Scenarios;

/// <summary>
/// Draws independent scenarios. The n-th depends only on the seed and n, so a larger sample begins with a smaller one.
/// </summary>
public sealed class ScenarioSampler
{
    // A little short of the truth, so that the quick test for "too far north or south" never errs.
    private const double KilometresPerDegree = 111;
    private const double MetresPerKilometre = 1000;

    private readonly Network _network;
    private readonly SamplingOptions _options;
    private readonly bool _isGeographic;
    private readonly IReadOnlyList<Position>[] _courses;
    private readonly (Position Low, Position High)[] _boxes;
    private readonly (Position Low, Position High) _extent;

    // By link, the first link that shares its draw.
    private readonly int[] _leaders;

    /// <exception cref="InputException">
    /// An event is asked for, and a link that may fail has no coordinates.
    /// </exception>
    public ScenarioSampler(Network network, SamplingOptions options)
    {
        _network = network;
        _options = options;
        _isGeographic = network.IsGeographic();
        _leaders = [.. network.Links.Select((link, index) => options.ByRoad ? FirstLinkOfRoad(link) : index)];
        _courses = options.Area is null ? [] : [.. network.Links.Select(network.Course)];
        RequireCoordinates();
        _boxes = [.. _courses.Select(Box)];
        _extent = Box([.. _courses.SelectMany(course => course)]);
    }

    /// <summary>Scenarios named s1, s2, …, equally likely.</summary>
    public IEnumerable<Scenario> Draw(int count) =>
        Enumerable.Range(1, count).Select(number => Draw(number, 1.0 / count));

    private static (Position Low, Position High) Box(IReadOnlyList<Position> points)
    {
        if (points.Count == 0)
            return default;
        var low = new Position(points.Min(point => point.X), points.Min(point => point.Y));
        var high = new Position(points.Max(point => point.X), points.Max(point => point.Y));
        return (low, high);
    }

    private int FirstLinkOfRoad(Link link) =>
        _network.LinksBetween(link.From, link.To).Concat(_network.LinksBetween(link.To, link.From)).Min();

    private void RequireCoordinates()
    {
        for (int link = 0; link < _courses.Length; link++)
        {
            if (_courses[link].Count == 0 && _options.FailureProbabilities[link] > 0)
            {
                throw new InputException(
                    $"an event with a radius needs coordinates, and link {_network.Links[link].Id} has none; "
                        + $"give them with {new FieldName("nodes")}"
                );
            }
        }
    }

    private (Position Centre, double Radius) DrawEvent(SeededRandom random)
    {
        if (_options.Area is not { } area)
            return default;
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        Position centre = area.Centre
            ?? new Position(Between(_extent.Low.X, _extent.High.X), Between(_extent.Low.Y, _extent.High.Y));
        double radius = Between(area.LeastRadius, area.GreatestRadius);
        return (centre, radius);
    }

    private Scenario Draw(int number, double probability)
    {
        var random = new SeededRandom(_options.Seed, number);
        (Position centre, double radius) = DrawEvent(random);
        double[] draws = new double[_leaders.Length];
        var damage = new List<LinkDamage>();
        for (int link = 0; link < draws.Length; link++)
        {
            draws[link] = _leaders[link] == link ? random.NextDouble() : draws[_leaders[link]];
            bool canFail = _network.Links[link] is { IsClosed: false, IsZoneAccess: false };
            double chance = canFail ? _options.FailureProbabilities[link] : 0;

            // The first test saves working out the exposure of most links.
            if (draws[link] < chance && draws[link] < chance * Exposure(link, centre, radius))
                damage.Add(new LinkDamage(link, _network.Links[link].Capacity * _options.CapacityKept));
        }

        return new Scenario($"s{number}", probability, [.. damage]);
    }

    // The share of the link's chance of failure that this event brings about.
    private double Exposure(int link, Position centre, double radius)
    {
        if (_options.Area is not { } area)
            return 1;

        double northOrSouth = Math.Max(_boxes[link].Low.Y - centre.Y, centre.Y - _boxes[link].High.Y);
        if (_isGeographic)
            northOrSouth *= KilometresPerDegree;
        if (northOrSouth > radius)
            return 0;

        double distance = Geography.Distance(centre, _courses[link], _isGeographic);
        if (_isGeographic)
            distance /= MetresPerKilometre;
        if (distance > radius)
            return 0;
        return area.Fades ? 1 - distance / radius : 1;
    }
}
