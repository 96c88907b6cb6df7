using NetResilience.Networks;

namespace NetResilience.Analyses.Scenarios;

/// <summary>How scenarios are drawn.</summary>
/// <param name="FailureProbabilities">By link: the chance that it fails, if it is within reach of the event.</param>
public sealed record SamplingOptions(IReadOnlyList<double> FailureProbabilities)
{
    /// <summary>The share of its capacity that a failed link keeps.</summary>
    public double CapacityKept { get; init; }

    /// <summary>The links between two nodes, in both directions, share one draw.</summary>
    public bool ByRoad { get; init; }

    /// <summary>Null for failures that may happen anywhere.</summary>
    public EventArea? Area { get; init; }

    public long Seed { get; init; } = 1;
}

/// <summary>A circle with a radius drawn uniformly from a range: in kilometres for longitudes and latitudes, otherwise in the coordinates' unit.</summary>
public sealed record EventArea(double LeastRadius, double GreatestRadius)
{
    /// <summary>Null to draw it uniformly from the rectangle around the links.</summary>
    public Position? Centre { get; init; }

    /// <summary>The chance of failure falls in a straight line from the centre to zero at the edge.</summary>
    public bool Fades { get; init; }
}

/// <summary>Draws independent scenarios. The n-th depends only on the seed and n, so a larger sample begins with a smaller one.</summary>
public sealed class ScenarioSampler
{
    // A little short of the truth, so that the quick test for "too far north or south" never errs.
    private const double KilometresPerDegree = 111;

    private readonly Network _network;
    private readonly SamplingOptions _options;
    private readonly bool _isGeographic;
    private readonly IReadOnlyList<Position>[] _courses;
    private readonly (Position Low, Position High)[] _boxes;
    private readonly (Position Low, Position High) _extent;

    // By link, the first link that shares its draw.
    private readonly int[] _leaders;

    /// <exception cref="InputException">An event is asked for, and a link that may fail has no coordinates.</exception>
    public ScenarioSampler(Network network, SamplingOptions options)
    {
        (_network, _options, _isGeographic) = (network, options, network.IsGeographic());
        _leaders =
        [
            .. network.Links.Select(
                (link, index) =>
                    options.ByRoad
                        ? network
                            .LinksBetween(link.From, link.To)
                            .Concat(network.LinksBetween(link.To, link.From))
                            .Min()
                        : index
            ),
        ];
        _courses = options.Area is null ? [] : [.. network.Links.Select(network.Course)];
        if (
            _courses
                .Index()
                .FirstOrDefault(course => course.Item.Count == 0 && options.FailureProbabilities[course.Index] > 0) is
            { Item: not null } unplaced
        )
        {
            throw new InputException(
                $"an event with a radius needs coordinates, and link {network.Links[unplaced.Index].Id} has none; give them with {new FieldName("nodes")}"
            );
        }

        _boxes = [.. _courses.Select(Box)];
        _extent = Box([.. _courses.SelectMany(course => course)]);
    }

    /// <summary>Scenarios named s1, s2, …, equally likely.</summary>
    public IEnumerable<Scenario> Draw(int count) =>
        Enumerable.Range(1, count).Select(number => Draw(number, 1.0 / count));

    private static (Position Low, Position High) Box(IReadOnlyList<Position> points) =>
        points.Count == 0
            ? default
            : (
                new(points.Min(point => point.X), points.Min(point => point.Y)),
                new(points.Max(point => point.X), points.Max(point => point.Y))
            );

    private Scenario Draw(int number, double probability)
    {
        var random = new SeededRandom(_options.Seed, number);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        (Position centre, double radius) = _options.Area is { } area
            ? (
                area.Centre
                    ?? new Position(Between(_extent.Low.X, _extent.High.X), Between(_extent.Low.Y, _extent.High.Y)),
                Between(area.LeastRadius, area.GreatestRadius)
            )
            : default;
        double[] draws = new double[_leaders.Length];
        var damage = new List<LinkDamage>();
        for (int link = 0; link < draws.Length; link++)
        {
            draws[link] = _leaders[link] == link ? random.NextDouble() : draws[_leaders[link]];
            double chance = _network.Links[link].IsClosed ? 0 : _options.FailureProbabilities[link];
            if (draws[link] < chance && draws[link] < chance * Exposure(link, centre, radius))
                damage.Add(new LinkDamage(link, _network.Links[link].Capacity * _options.CapacityKept));
        }

        return new Scenario($"s{number}", probability, [.. damage]);
    }

    private double Exposure(int link, Position centre, double radius)
    {
        if (_options.Area is not { } area)
            return 1;
        if (
            Math.Max(_boxes[link].Low.Y - centre.Y, centre.Y - _boxes[link].High.Y)
                * (_isGeographic ? KilometresPerDegree : 1)
            > radius
        )
        {
            return 0;
        }

        double distance = Geography.Distance(centre, _courses[link], _isGeographic) / (_isGeographic ? 1000 : 1);
        return distance > radius ? 0
            : area.Fades ? 1 - distance / radius
            : 1;
    }
}
