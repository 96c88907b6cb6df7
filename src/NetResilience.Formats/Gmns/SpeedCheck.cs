using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Catches wrong units, which scale every time and which no solve would notice.</summary>
internal static class SpeedCheck
{
    public const double SlowestKph = 1,
        FastestKph = 250;

    public const string Notice =
        "This network's speeds are implausible, so its units, and with them all its times, may be wrong.";

    private const double LongestMinutes = 600;

    /// <summary>What is wrong with the typical link of a network whose times are in minutes; null if nothing is.</summary>
    public static FieldText? Find(Network network)
    {
        if (Units.LengthOf(network.Info.MetresPerLength) is not { } unit)
            return null;
        bool isGeographic = network.IsGeographic();
        Link[] links =
        [
            .. network.Links.Where(link => link is { IsClosed: false, Length: > 0, Delay.FreeFlowTime: > 0 }),
        ];
        (Link Link, double Distance)[] placed =
        [
            .. links
                .Select(link =>
                    (
                        link,
                        network.Course(link) is [Position a, .., Position b]
                            ? Geography.Distance(a, b, isGeographic)
                            : 0
                    )
                )
                .Where(entry => entry.Item2 > 0),
        ];
        double minutes = Median(links.Select(link => link.Delay.FreeFlowTime));
        double distancePerLength = Median(placed.Select(entry => entry.Distance / entry.Link.Length));

        // A projected system is in metres or in feet, which is near enough to tell a speed from nonsense.
        double kph =
            isGeographic || network.Info.Crs is not null
                ? Median(placed.Select(entry => entry.Distance * 0.06 / entry.Link.Delay.FreeFlowTime))
                : double.NaN;
        if (!(kph < SlowestKph || kph > (isGeographic ? 1 : 4) * FastestKph || minutes > LongestMinutes))
            return null;
        string evidence = double.IsNaN(kph)
            ? ""
            : $", which is {(isGeographic ? "" : "about ")}{Wording.Figure(kph)} km/h between its nodes' coordinates";
        string likely =
            isGeographic && placed.Length > 0
                ? $"the lengths look like they are by the {Enum.GetValues<LengthUnit>().MinBy(other => Math.Max(other.Metres() / distancePerLength, distancePerLength / other.Metres())).Name()}"
            : distancePerLength is > 0.5 and < 1.1
                ? "the lengths look like they are in the coordinates' unit, feet or metres"
            : "the lengths may be in another unit";
        return (FieldText)
            $"implausible speeds: with lengths by the {unit.Name()}, the median link takes {Wording.Figure(minutes)} minutes{evidence}; {likely}; {new FieldName("length-unit")} sets it";
    }

    public static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is { Length: > 0 } sorted ? sorted[sorted.Length / 2] : double.NaN;
}
