using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// Settles the units of a link table's lengths and speeds: by the user's word, its header, its configuration, and then
/// its dialect or its geometry.
/// </summary>
internal sealed class LinkUnits
{
    private const double ShortestMedianMetres = 10;
    private const double ShortestLongestMetres = 200;

    private static readonly FieldName LengthOption = new("length-unit");
    private static readonly FieldName SpeedOption = new("speed-unit");

    private readonly LinkTable _links;
    private readonly GroundDistance _ground;
    private readonly InputLog _log;
    private readonly bool _isKnown;
    private readonly Lazy<double> _typicalLengthPerDistance;
    private readonly Lazy<double> _lengthPerDistance;

    /// <param name="distanceOf">Along a row's course, as <paramref name="ground"/> measures it.</param>
    public LinkUnits(
        LinkTable links,
        GmnsConfig config,
        ReadingOptions options,
        GroundDistance ground,
        Func<LinkRow, double?> distanceOf,
        InputLog log
    )
    {
        _links = links;
        _ground = ground;
        _log = log;
        _typicalLengthPerDistance = new(() =>
            SpeedCheck.Median(
                links
                    .Rows.Where(row => row.Length > 0)
                    .Select(row => row.Length / distanceOf(row) ?? 0)
                    .Where(ratio => ratio > 0 && double.IsFinite(ratio))
            )
        );
        _lengthPerDistance = new(FindLengthPerDistance);
        bool givesTimes = links.Rows.Exists(row => row.Time is null || row.Return is { Time: null });
        bool hasSpeeds = links.Rows.Exists(row => row.Speed is not null || row.Return?.Speed is not null);

        LengthUnit? stated = options.Length
            ?? Units.InHeader(Table, "length", Units.Length, Units.Lengths)
            ?? config.Length;
        SpeedUnit? speed = options.Speed
            ?? Units.InHeader(Table, "free_speed", Units.Speed, Units.Speeds)
            ?? config.Speed
            ?? DialectsSpeed();
        LengthUnit? length = stated ?? ImpliedLength(givesTimes);
        _isKnown = length is not null || speed is not null;

        // Miles at mph take as long as kilometres at kph, so where neither is named the choice changes no time.
        Length = length ?? speed?.UsualLength() ?? LengthUnit.Mile;
        Speed = speed ?? Length.UsualSpeed();
        MetresPerLength = length is not null || givesTimes ? Length.Metres() : null;
        Report(
            options,
            givesTimes,
            hasSpeeds,
            isSpeedGuessed: speed is null && stated is null && length is LengthUnit.Metre or LengthUnit.Foot
        );
    }

    public LengthUnit Length { get; }

    public SpeedUnit Speed { get; }

    /// <summary>Null if no unit is known and none is needed.</summary>
    public double? MetresPerLength { get; }

    /// <summary>Converts a distance between coordinates to <see cref="Length"/>. The first use may warn.</summary>
    public double LengthPerDistance => _lengthPerDistance.Value;

    private Table Table => _links.Table;

    private bool HasAequilibraEDistance =>
        _links.Dialect == Dialect.AequilibraE && Table.SpellingOf("length") == "distance";

    private SpeedUnit? DialectsSpeed() => _links.Dialect.HasOsmTags() ? SpeedUnit.KilometresPerHour : null;

    // Plain text that says nothing is taken at its word, and warned of if that is implausible.
    private LengthUnit? ImpliedLength(bool givesTimes)
    {
        bool isWrittenInMetres = _links.Dialect.HasOsmTags() || HasAequilibraEDistance;
        bool mayMeasure =
            isWrittenInMetres
            || _links.Dialect is Dialect.Osm2Gmns or Dialect.GmnsPlus
            || (givesTimes && Table.Crs is not null);
        if (mayMeasure && _ground.IsInMetres && _typicalLengthPerDistance.Value > 0)
        {
            double metres = 1 / _typicalLengthPerDistance.Value;
            LengthUnit nearest = Units.NearestLength(metres);

            // A schematic network's lengths match no unit.
            if (Math.Abs(metres / nearest.Metres() - 1) < 0.2)
                return nearest;
        }

        return isWrittenInMetres && Table.Has("length") && MayBeInMetres(givesTimes) ? LengthUnit.Metre : null;
    }

    // A table may have a dialect's column names, and lengths in miles or kilometres.
    private bool MayBeInMetres(bool givesTimes)
    {
        double[] lengths = [.. _links.Rows.Select(row => row.Length).OfType<double>().Where(length => length > 0)];
        double median = SpeedCheck.Median(lengths);
        if (lengths.Length == 0 || (median >= ShortestMedianMetres && lengths.Max() >= ShortestLongestMetres))
            return true;
        if (givesTimes)
        {
            _log.Warn(
                Table.Path,
                null,
                $"{_links.Dialect.Name()} writes metres, but the median length is only {Wording.Figure(median)}, so "
                    + $"lengths are read in the speeds' unit; {LengthOption} m reads them as metres"
            );
        }

        return false;
    }

    private void Report(ReadingOptions options, bool givesTimes, bool hasSpeeds, bool isSpeedGuessed)
    {
        if (givesTimes && !_isKnown && hasSpeeds)
        {
            _log.Assume(
                $"No unit is given, so speeds are in lengths an hour; {LengthOption} and {SpeedOption} set them."
            );
        }
        else if (givesTimes)
        {
            _log.Assume(
                $"Lengths are by the {Length.Name()} and speeds in {Speed.Symbol()}; {LengthOption} and "
                    + $"{SpeedOption} set them."
            );
        }

        if (options.Speed is not null && !hasSpeeds && (options.Length is not null || !givesTimes))
            ReadingOptions.WarnOfIdle(SpeedOption.Name, "no link takes its time from a speed", Table.Path, _log);
        if (options.Length is not null && !givesTimes)
            _log.Warn(Table.Path, null, $"{LengthOption} changes no time here: every link gives its own");

        LineTally inMiles = _links.Costs.InMilesPerHour;
        if (inMiles.Count > 0 && Speed != SpeedUnit.MilesPerHour && options.Speed is null)
        {
            _log.Warn(
                Table.Path,
                inMiles.First[0],
                $"speeds are read in {Speed.Symbol()}, but on {Wording.Count(inMiles.Count, "link")} "
                    + $"free_speed_raw gives the same number in mph; {SpeedOption} sets the unit of all"
            );
        }
        else if (isSpeedGuessed && hasSpeeds && _links.Dialect is Dialect.Plain or Dialect.Gmns)
        {
            _log.Warn(
                Table.Path,
                Table.HeaderLine,
                $"the geometry shows that lengths are by the {Length.Name()}, but nothing gives the speeds' "
                    + $"unit, so they are read in {Speed.Symbol()}; {SpeedOption} sets it"
            );
        }
    }

    private double FindLengthPerDistance()
    {
        if (_ground.IsGeographic && _isKnown)
            return 1 / Length.Metres();
        if (_typicalLengthPerDistance.Value > 0)
            return _typicalLengthPerDistance.Value;
        if (_ground.IsStretched)
        {
            throw new InputException(
                Table.Path,
                null,
                "its world projection stretches distances, so lengths cannot be measured in it; add a column length, "
                    + "or save it in degrees with GDAL: ogr2ogr -t_srs EPSG:4326 roads.gpkg FILE"
            );
        }

        if (!_ground.IsInMetres)
        {
            _log.Warn(
                Table.Path,
                Table.HeaderLine,
                $"the coordinates are not longitudes and latitudes, and their unit is taken to be the "
                    + $"{Length.Name()}; {LengthOption} changes that"
            );
            return 1;
        }

        if (!_isKnown)
        {
            _log.Warn(
                Table.Path,
                Table.HeaderLine,
                $"no unit is given, so lengths are measured in miles and speeds read as mph; {LengthOption} "
                    + $"km changes both"
            );
        }

        return 1 / Length.Metres();
    }
}
