using NetResilience.Formats.Tables;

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

internal static class Units
{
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

    public static double? Minutes(string text) =>
        ColumnNames.Unit(text) switch
        {
            "min" => 1,
            "h" => 60,
            "s" => 1.0 / 60,
            _ => null,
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
