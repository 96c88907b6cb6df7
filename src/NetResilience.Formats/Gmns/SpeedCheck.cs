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

    /// <summary>
    /// What is wrong with the typical link of a network whose times are in minutes; null if nothing is.
    /// </summary>
    public static FieldText? Find(Network network)
    {
        if (Units.LengthOf(network.Info.MetresPerLength) is not { } unit)
            return null;
        bool isGeographic = network.IsGeographic();
        Link[] links = [.. network.Links.Where(HasSpeed)];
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

    public static bool HasSpeed(Link link) => link is { IsClosed: false, Length: > 0, Delay.FreeFlowTime: > 0 };

    /// <summary>The upper median; NaN if there are no values.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted.Length > 0 ? sorted[sorted.Length / 2] : double.NaN;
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
        {
            double Mismatch(LengthUnit unit) =>
                Math.Max(unit.Metres() / distancePerLength, distancePerLength / unit.Metres());
            return $"the lengths look like they are by the {Enum.GetValues<LengthUnit>().MinBy(Mismatch).Name()}";
        }

        return distancePerLength is > 0.5 and < 1.1
            ? "the lengths look like they are in the coordinates' unit, feet or metres"
            : "the lengths may be in another unit";
    }
}
