using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Reads the length, the speed or time, the delay function and the toll of each row of a link table.</summary>
internal sealed class CostReader
{
    // ra2ce rounds its hours to three decimals, which is 0 for a short link.
    private const double RoundingOfHours = 0.000501;

    private readonly Table _table;
    private readonly Dialect _dialect;
    private readonly ReadingOptions _options;
    private readonly double _minutesPerUnit;
    private readonly SpeedUnit _osmSpeedUnit;
    private readonly List<double> _timeRatios = [];
    private readonly bool _hasChosenSpeedOrLength;
    private bool _hasReadSpeeds;
    private int _roundedTimes;

    public CostReader(Table table, Dialect dialect, ReadingOptions options)
    {
        _table = table;
        _dialect = dialect;
        _options = options;
        _hasChosenSpeedOrLength = IsChosen("free_speed") || IsChosen("length");
        TimeUnit? inHeader = options.Time is null ? Units.InHeader(table, "vdf_fftt", Units.Time, Units.Times) : null;
        StatedTimeUnit = options.Time ?? inHeader ?? DialectsTimeUnit();
        _minutesPerUnit = StatedTimeUnit?.Minutes() ?? 1;
        _osmSpeedUnit = options.Speed
            ?? (dialect.HasOsmTags() ? Units.InHeader(table, "free_speed", Units.Speed, Units.Speeds) : null)
            ?? SpeedUnit.KilometresPerHour;
    }

    /// <summary>Of the time column; null if minutes are only the default.</summary>
    public TimeUnit? StatedTimeUnit { get; }

    /// <summary>True once a row has taken its time from the time column.</summary>
    public bool HasReadTimes { get; private set; }

    /// <summary>The rows whose speed is the number of a tag in miles an hour.</summary>
    public LineTally InMilesPerHour { get; } = new();

    /// <summary>
    /// The typical ratio of a row's time, in hours, to its length over its speed; NaN if no row has all three.
    /// </summary>
    public double TimeOverLengthAndSpeed => SpeedCheck.Median(_timeRatios);

    /// <summary>The link's capacity must be set.</summary>
    public void Read(DirectedCells cells, LinkRow link)
    {
        if (_dialect == Dialect.Polynomial)
            ReadPolynomial(cells.Row, link);
        else
            ReadBpr(cells, link);

        bool needsLength = link.Time is null || _options.NeedsLengths;
        link.Length = needsLength ? cells.Optional("length") : cells.IfSound("length");
        if (link.Time is null)
            link.Speed = NeededSpeed(cells, link);
        else if (link.Length > 0 && cells.HasValue("free_speed") && cells.HasValue("vdf_fftt"))
            CompareWithSpeed(cells, link);
        link.Toll = Toll(cells);
    }

    public void Report(InputLog log)
    {
        if (HasReadTimes)
        {
            log.Assume(
                $"The time column is in {(StatedTimeUnit ?? TimeUnit.Minute).Symbol()}; "
                    + $"{new FieldName("time-unit")} sets it. Results are in minutes."
            );
        }
        else if (_options.Time is not null)
        {
            ReadingOptions.WarnOfIdle("time-unit", "no link gives a time", _table.Path, log);
        }

        if (IsChosen("free_speed") && !_hasReadSpeeds)
        {
            ReadingOptions.WarnOfIdle(
                ColumnChoices.Option.Name,
                "every link gives its time, which wins over its speed",
                _table.Path,
                log
            );
        }

        if (_roundedTimes > 0)
        {
            log.Assume(
                $"On {Wording.Count(_roundedTimes, "link")}, time is length over speed but for rounding, "
                    + $"and the exact figure is taken."
            );
        }

        if (_dialect != Dialect.Polynomial && !LinkColumns.HasAny(_table, "vdf_alpha", "vdf_beta", "vdf_delay"))
            log.Assume($"Delay is BPR's, with alpha 0.15 and beta 4.");
    }

    private static double OrDefault(DirectedCells cells, string column, double usual, string reading)
    {
        if (cells.Optional(column) is { } value)
            return value;
        cells.NoteBlank(column, reading);
        return usual;
    }

    private bool IsChosen(string column) =>
        LinkColumns.Variants(_table, column).Any(variant => _table.Header.MatchOf(variant)!.Rank == ColumnMatch.Chosen);

    // A delay function has one power, so only one term may rise with the flow.
    private void ReadPolynomial(TableRow row, LinkRow link)
    {
        HasReadTimes = true;
        double[] coefficients = Array.ConvertAll(LinkColumns.Coefficients, column => row.Optional(column) ?? 0);
        int[] powers = [.. Enumerable.Range(1, coefficients.Length - 1).Where(power => coefficients[power] > 0)];
        if (powers.Length > 1)
        {
            throw row.Error(
                $"a{powers[0]} and a{powers[1]} are both above 0; a link's cost can have a0 and one other term"
            );
        }

        link.Time = row.NonNegative("a0") * _minutesPerUnit;
        link.Beta = powers.FirstOrDefault(1);
        link.Delay = coefficients[(int)link.Beta] * PortableMath.Pow(link.Capacity, link.Beta) * _minutesPerUnit;
    }

    private TimeUnit? DialectsTimeUnit() =>
        (_dialect, _table.SpellingOf("vdf_fftt")) switch
        {
            (Dialect.Ra2ce, "time") => TimeUnit.Hour,
            (Dialect.Osmnx or Dialect.Ra2ce, "traveltime") => TimeUnit.Second,
            _ => null,
        };

    private void ReadBpr(DirectedCells cells, LinkRow link)
    {
        link.Time = cells.Optional("vdf_fftt") * _minutesPerUnit;
        HasReadTimes |= link.Time is not null;
        link.Time ??= TimeInMiles(cells);
        link.Delay = cells.Optional("vdf_delay") * _minutesPerUnit;
        link.Alpha = link.Delay is null ? OrDefault(cells, "vdf_alpha", 0.15, "is blank, so it is 0.15") : 0;
        link.Beta = OrDefault(cells, "vdf_beta", 4, "is blank, so it is 4");
        if (cells.HasValue("vdf_type") && cells.Text("vdf_type").ToLowerInvariant() is not ("0" or "0.0" or "bpr"))
        {
            cells.Note(
                "vdf_type",
                "names a delay function other than BPR, which is not modelled; the results are those of BPR"
            );
        }
    }

    // GMNS Plus repeats its length and speed in miles, and TAPLite takes those.
    private double? TimeInMiles(DirectedCells cells)
    {
        bool isOverridden = _options.Length is not null || _options.Speed is not null || _hasChosenSpeedOrLength;
        if (_dialect != Dialect.GmnsPlus || isOverridden)
            return null;
        double? speed = cells.Optional("vdf_free_speed_mph");
        return speed > 0 ? 60 * cells.Optional("vdf_length_mi") / speed : null;
    }

    private double? NeededSpeed(DirectedCells cells, LinkRow link)
    {
        _hasReadSpeeds = true;
        double? speed = _dialect.HasOsmTags() ? OsmSpeed(cells) : cells.Optional("free_speed");
        if (speed is not null)
        {
            cells.NoteBlank("vdf_fftt", "is blank, so the time is worked out from the length and the speed");
        }
        else if (link.Capacity > 0)
        {
            cells.Note(
                LinkColumns.HasAny(_table, "free_speed") ? "free_speed" : "vdf_fftt",
                "has no value, so the link is driven at 60 mph"
            );
        }

        bool hasTagInMiles =
            cells.HasValue("free_speed_raw") && cells.Text("free_speed_raw").EndsWith("mph", StringComparison.Ordinal);
        if (hasTagInMiles && speed == PlainNumber.Parse(cells.Text("free_speed_raw").AsSpan(..^3)))
            InMilesPerHour.Add(link.Line);
        return speed;
    }

    private double? OsmSpeed(DirectedCells cells)
    {
        if (!cells.HasValue("free_speed"))
            return null;
        string text = cells.Text("free_speed");
        bool isTag =
            OsmTags.IsList(text) || text.Contains(';') || (PlainNumber.Parse(text) is null && text.Any(char.IsLetter));
        return isTag ? OsmTags.Speed(text, _osmSpeedUnit) : cells.Optional("free_speed");
    }

    private void CompareWithSpeed(DirectedCells cells, LinkRow link)
    {
        if (PlainNumber.Parse(cells.Text("free_speed")) is not (> 0 and double speed))
            return;
        double hours = link.Time!.Value / 60;
        bool isInOwnUnits =
            _dialect == Dialect.Ra2ce
            && StatedTimeUnit == TimeUnit.Hour
            && _options is { Length: null or LengthUnit.Metre, Speed: null or SpeedUnit.KilometresPerHour };
        double exactHours = link.Length!.Value / 1000 / speed;
        bool isRounded =
            Math.Abs(hours - Math.Round(hours, 3)) < 1e-12 && Math.Abs(hours - exactHours) <= RoundingOfHours;
        if (isInOwnUnits && isRounded)
        {
            link.Time = 60 * exactHours;
            _roundedTimes++;
        }
        else if (hours > 0)
        {
            _timeRatios.Add(hours * speed / link.Length.Value);
        }
    }

    private double Toll(DirectedCells cells)
    {
        if (!_options.NeedsTolls)
        {
            return cells.Row.IfSound(
                cells.Resolve("toll"),
                "is no number of zero or more, and is read as 0; without a weight, tolls steer no driver"
            ) ?? 0;
        }

        return OrDefault(cells, "toll", 0, "is blank, so the link is free");
    }
}
