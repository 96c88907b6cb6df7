using NetResilience.Formats.Geo;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;

namespace NetResilience.Formats.Gmns;

/// <summary>What <c>config.csv</c> says; null where it is silent.</summary>
internal sealed record GmnsConfig(
    string? Name = null,
    LengthUnit? Length = null,
    SpeedUnit? Speed = null,
    string? Crs = null
)
{
    /// <summary>The name by which a copy of the built-in network stays known as a stand-in.</summary>
    public const string IowaName = "iowa-stand-in";

    public static GmnsConfig Read(string path, InputLog log)
    {
        var table = Table.Read(
            new TextFile(path, log),
            log,
            ["dataset_name", "long_length", "speed", "crs"],
            isQuiet: _ => true
        );
        if (table.Rows is not [TableRow row])
            throw table.Error($"the table must have one row, not {table.Rows.Count}");
        return new GmnsConfig(
            row.TextOrNull("dataset_name"),
            row.TextOrNull("long_length") is { } length
                ? Units.Length(length)
                    ?? throw row.Error($"long_length {Wording.Quote(length)} is not one of {Units.Lengths}")
                : null,
            row.TextOrNull("speed") is { } speed
                ? Units.Speed(speed) ?? throw row.Error($"speed {Wording.Quote(speed)} is not one of {Units.Speeds}")
                : null,
            row.Has("crs") ? CoordinateSystems.NameOf(row.Id("crs")) : null
        );
    }
}
