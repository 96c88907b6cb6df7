using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Sources;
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

    public static GmnsConfig Read(TableFile file, InputLog log)
    {
        var request = new ColumnRequest(["dataset_name", "long_length", "speed", "crs"]) { IgnoresOthers = true };
        var table = Table.Read(file, request, log);
        if (table.Rows is not [TableRow row])
            throw table.Error($"the table must have one row, not {table.Rows.Count}");
        return new GmnsConfig(
            row.TextOrNull("dataset_name"),
            ReadUnit(row, "long_length", Units.Length, Units.Lengths),
            ReadUnit(row, "speed", Units.Speed, Units.Speeds),
            row.Has("crs") ? CoordinateSystem.NameOf(row.Id("crs")) : null
        );
    }

    private static T? ReadUnit<T>(TableRow row, string column, Func<string, T?> parse, string choices)
        where T : struct
    {
        if (!row.Has(column))
            return null;
        string text = row.Text(column);
        return parse(text) ?? throw row.Error($"{column} {Wording.Quote(text)} is not one of {choices}");
    }
}
