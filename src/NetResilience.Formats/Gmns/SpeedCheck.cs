using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Catches wrong units, which scale every time and which no solve would notice.</summary>
internal static class SpeedCheck
{
    public const double SlowestKph = 1;
    public const double FastestKph = 250;
    public const double KphPerMetrePerMinute = 0.06;

    public const string Notice =
        "This network's speeds are implausible, so its units, and with them all its times, may be wrong.";

    private const double LongestMinutes = 600;
    private const int LinksSampled = 100_000;

    // Seconds that are read as minutes give speeds of 1 or 2 km/h.
    private const double SlowestTypicalKph = 3;

    /// <summary>
    /// What is wrong with the typical link of a network whose times are in minutes; null if nothing is.
    /// </summary>
    public static FieldText? Find(Network network)
    {
        if (Units.LengthOf(network.Info.MetresPerLength) is not { } unit)
            return null;
        bool isGeographic = network.IsGeographic();
        Link[] links = [.. Sample(network).Where(HasSpeed)];
        (Link Link, double Distance)[] placed = links
            .Select(link => (Link: link, Distance: DistanceBetweenEnds(network, link, isGeographic)))
            .Where(entry => entry.Distance > 0)
            .ToArray();
        double minutes = Median(links.Select(link => link.Delay.FreeFlowTime));

        // A projected system is in metres or in feet, which is near enough to tell a speed from nonsense.
        double kph = double.NaN;
        if (isGeographic || network.Info.Crs is not null)
            kph = Median(placed.Select(entry => entry.Distance * KphPerMetrePerMinute / entry.Link.Delay.FreeFlowTime));
        double fastest = isGeographic ? FastestKph : 4 * FastestKph;
        bool isImplausible = kph < SlowestKph || kph > fastest || minutes > LongestMinutes;
        if (!isImplausible)
            return null;

        double distancePerLength = Median(placed.Select(entry => entry.Distance / entry.Link.Length));
        string likely = LikelyUnit(distancePerLength, isInMetres: isGeographic && placed.Length > 0);
        FieldText fault =
            $"implausible speeds: with lengths by the {unit.Name()}, "
            + $"the median link takes {Wording.Figure(minutes)} minutes{SpeedClause(kph, isGeographic)}; "
            + $"{likely}; {new FieldName("length-unit")} sets it";
        return fault;
    }

    /// <summary>As <see cref="Find"/>, for a network whose times are those of its table's time column.</summary>
    /// <param name="timeOverLengthAndSpeed">See <see cref="CostReader.TimeOverLengthAndSpeed"/>.</param>
    public static FieldText? FindInTimes(Network network, double timeOverLengthAndSpeed)
    {
        var advice = FieldText.Marked("the time column may be in another unit, which `time-unit` sets");
        var ground = new GroundDistance(network.Nodes, network.Info.Crs);
        double SpanOf(Link link) =>
            ground.IsInMetres && network.Course(link) is [Position start, .., Position end]
                ? ground.Between(start, end)
                : 0;
        Link[] timed = [.. Sample(network).Where(link => link is { IsClosed: false, Delay.FreeFlowTime: > 0 })];
        double MedianKph(Func<Link, double> metres) =>
            Median(
                timed
                    .Select(link => metres(link) * KphPerMetrePerMinute / link.Delay.FreeFlowTime)
                    .Where(speed => speed > 0)
            );

        // The times are at fault only if neither the lengths nor the coordinates bear them out.
        double[] speeds = Array.FindAll(
            [MedianKph(link => link.Length * network.Info.MetresPerLength ?? 0), MedianKph(SpanOf)],
            double.IsFinite
        );
        if (speeds.Length > 0 && Array.TrueForAll(speeds, kph => kph is < SlowestTypicalKph or > FastestKph))
        {
            return Fault(
                $"implausible speeds: the median link is driven at {Wording.Figure(speeds[0])} km/h; {advice}"
            );
        }

        if (speeds.Length > 0)
            return null;

        // Without any unit, lengths are in the speed's own unit or in metres.
        foreach (double ratio in (double[])[timeOverLengthAndSpeed, 1000 * timeOverLengthAndSpeed])
        {
            if (Math.Abs(60 * ratio - 1) < 0.1 || Math.Abs(ratio / 60 - 1) < 0.1)
            {
                return Fault(
                    $"implausible speeds: the median link's time is 60 times "
                        + $"{(ratio < 1 ? "less" : "more")} than its length and speed give; {advice}"
                );
            }
        }

        return null;
    }

    public static bool HasSpeed(Link link) => link is { IsClosed: false, Length: > 0, Delay.FreeFlowTime: > 0 };

    /// <summary>The upper median; NaN if there are no values.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted.Length > 0 ? sorted[sorted.Length / 2] : double.NaN;
    }

    private static FieldText Fault(FieldText text) => text;

    // Enough for a median, evenly through the links.
    private static IEnumerable<Link> Sample(Network network)
    {
        int step = 1 + network.Links.Length / LinksSampled;
        return network.Links.Where((_, index) => index % step == 0);
    }

    private static double DistanceBetweenEnds(Network network, Link link, bool isGeographic) =>
        network.Course(link) is [Position start, .., Position end] ? Geography.Distance(start, end, isGeographic) : 0;

    private static string SpeedClause(double kph, bool isExact)
    {
        if (double.IsNaN(kph))
            return "";
        string about = isExact ? "" : "about ";
        return $", which is {about}{Wording.Figure(kph)} km/h between its nodes' coordinates";
    }

    private static string LikelyUnit(double distancePerLength, bool isInMetres)
    {
        if (isInMetres)
            return $"the lengths look like they are by the {Units.NearestLength(distancePerLength).Name()}";

        return distancePerLength is > 0.5 and < 1.1
            ? "the lengths look like they are in the coordinates' unit, feet or metres"
            : "the lengths may be in another unit";
    }
}
