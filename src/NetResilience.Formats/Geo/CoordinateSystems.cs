using System.Text.RegularExpressions;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Formats.Geo;

internal static partial class CoordinateSystems
{
    /// <summary><c>EPSG:N</c> for the usual spellings of a system; any other as it is.</summary>
    public static string NameOf(string text) =>
        ColumnNames.Simplify(text) is var simple
        && (simple == "wgs84" || simple.EndsWith("crs84", StringComparison.Ordinal))
            ? NetworkInfo.Wgs84
        : EpsgCode().Match(text) is { Success: true } match ? $"EPSG:{match.Groups[1].Value}"
        : text;

    [GeneratedRegex("(?:^|epsg[: ]*)([0-9]{4,6})$", RegexOptions.IgnoreCase)]
    private static partial Regex EpsgCode();
}
