using System.Text.RegularExpressions;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Formats.Geo;

internal static partial class CoordinateSystems
{
    /// <summary><c>EPSG:N</c> for the usual spellings of a system; any other as it is.</summary>
    public static string NameOf(string text)
    {
        string simple = ColumnNames.Simplify(text);
        if (simple == "wgs84" || simple.EndsWith("crs84", StringComparison.Ordinal))
            return NetworkInfo.Wgs84;
        Match code = EpsgCode().Match(text);
        return code.Success ? $"EPSG:{code.Groups[1].Value}" : text;
    }

    [GeneratedRegex("(?:^|epsg[: ]*)([0-9]{4,6})$", RegexOptions.IgnoreCase)]
    private static partial Regex EpsgCode();
}
