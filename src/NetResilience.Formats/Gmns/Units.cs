using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

public enum LengthUnit
{
    Mile,
    Kilometre,
    Metre,
    Foot,
}

public enum SpeedUnit
{
    MilesPerHour,
    KilometresPerHour,
    MetresPerSecond,
}

/// <summary>What a table's <c>capacity</c> column holds.</summary>
public enum CapacityBasis
{
    PerLane,

    /// <summary>That of all the lanes in one direction.</summary>
    Total,
}

internal static class Units
{
    public const string Times = "min, h, s";
    public const string Lengths = "mi, km, m, ft";
    public const string Speeds = "mph, kph, m/s";

    public static LengthUnit? Length(string text) =>
        ColumnNames.Unit(text) switch
        {
            "mi" => LengthUnit.Mile,
            "km" => LengthUnit.Kilometre,
            "m" => LengthUnit.Metre,
            "ft" => LengthUnit.Foot,
            _ => null,
        };

    public static SpeedUnit? Speed(string text) =>
        ColumnNames.Unit(text) switch
        {
            "mph" => SpeedUnit.MilesPerHour,
            "kph" => SpeedUnit.KilometresPerHour,
            "m/s" => SpeedUnit.MetresPerSecond,
            _ => null,
        };

    public static TimeUnit? Time(string text) =>
        ColumnNames.Unit(text) switch
        {
            "min" => TimeUnit.Minute,
            "h" => TimeUnit.Hour,
            "s" => TimeUnit.Second,
            _ => null,
        };

    /// <summary>The unit in the header of a column or of its two directions, if there is one.</summary>
    public static T? InHeader<T>(Table table, string column, Func<string, T?> parse, string choices)
        where T : struct
    {
        string?[] units = [.. LinkColumns.Variants(table, column).Select(table.Header.TakeUnit).Distinct()];
        if (units.Length > 1)
            throw table.Error($"the columns for {column} in each direction have different units");
        if (units is not [string unit])
            return null;
        return parse(unit) ?? throw table.Error($"the unit {Wording.Quote(unit)} of {column} is not one of {choices}");
    }

    /// <summary>The unit that is nearest, by ratio, to so many metres.</summary>
    public static LengthUnit NearestLength(double metres) =>
        Enum.GetValues<LengthUnit>().MinBy(unit => Math.Max(unit.Metres() / metres, metres / unit.Metres()));

    public static double Minutes(this TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Minute => 1,
            TimeUnit.Hour => 60,
            _ => 1.0 / 60,
        };

    public static string Symbol(this TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Minute => "min",
            TimeUnit.Hour => "h",
            _ => "s",
        };

    public static string Symbol(this SpeedUnit unit) =>
        unit switch
        {
            SpeedUnit.MilesPerHour => "mph",
            SpeedUnit.KilometresPerHour => "km/h",
            _ => "m/s",
        };

    public static double Metres(this LengthUnit unit) =>
        unit switch
        {
            LengthUnit.Mile => 1609.344,
            LengthUnit.Kilometre => 1000,
            LengthUnit.Metre => 1,
            _ => 0.3048,
        };

    public static double MetresPerHour(this SpeedUnit unit) =>
        unit switch
        {
            SpeedUnit.MilesPerHour => 1609.344,
            SpeedUnit.KilometresPerHour => 1000,
            _ => 3600,
        };

    public static SpeedUnit UsualSpeed(this LengthUnit unit) =>
        unit is LengthUnit.Mile or LengthUnit.Foot ? SpeedUnit.MilesPerHour : SpeedUnit.KilometresPerHour;

    public static LengthUnit UsualLength(this SpeedUnit unit) =>
        unit switch
        {
            SpeedUnit.KilometresPerHour => LengthUnit.Kilometre,
            SpeedUnit.MetresPerSecond => LengthUnit.Metre,
            _ => LengthUnit.Mile,
        };

    public static string Name(this LengthUnit unit) =>
        unit switch
        {
            LengthUnit.Mile => "mile",
            LengthUnit.Kilometre => "kilometer",
            LengthUnit.Metre => "meter",
            _ => "foot",
        };

    public static LengthUnit? LengthOf(double? metres) =>
        Enum.GetValues<LengthUnit>().Where(unit => unit.Metres() == metres).Cast<LengthUnit?>().FirstOrDefault();
}
