using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using NetResilience.Networks;

namespace NetResilience.Formats.Coordinates;

/// <summary>What is known of a coordinate system, from its EPSG code or its well-known text.</summary>
/// <param name="Name">As <see cref="NetworkInfo.Crs"/> has it.</param>
/// <param name="Definition">Null for an unknown code, or text that cannot be read.</param>
internal sealed partial record CoordinateSystem(string Name, SystemDefinition? Definition)
{
    private const string Epsg = "EPSG:";

    public int? EpsgCode => CodeIn(Name);

    /// <summary>For messages: the code, or the title in the text.</summary>
    public string Title => Name.Split('"') is [_, string title, _, ..] ? title : Name;

    /// <summary>
    /// <c>EPSG:N</c> for the usual spellings of a system, and for well-known text that gives its code; any other as it
    /// is. Longitudes and latitudes are named by a code in the 4000s or by their text, as <see cref="Geography"/>
    /// needs.
    /// </summary>
    public static string NameOf(string text)
    {
        text = text.Trim();
        if (Wgs84Spelling().IsMatch(text))
            return NetworkInfo.Wgs84;
        Match code = EpsgSpelling().Match(text);
        if (!code.Success)
            return SystemDefinition.Parse(text) is { IsGeographic: true, Datum: "wgs1984" } ? NetworkInfo.Wgs84 : text;

        string name = Epsg + code.Groups["code"].Value;
        bool isInFourThousands = code.Groups["code"].Value is ['4', _, _, _];
        return !isInFourThousands && Of(name).Definition is { IsGeographic: true } other ? other.Text : name;
    }

    public static CoordinateSystem Of(string name)
    {
        string? text = CodeIn(name) is { } code ? TextOf(code) : name;
        return new CoordinateSystem(name, text is null ? null : SystemDefinition.Parse(text));
    }

    /// <summary>Every code in the embedded table, with its well-known text, in rising order.</summary>
    public static IEnumerable<(int Code, string Text)> EpsgSystems()
    {
        using Stream packed = typeof(CoordinateSystem).Assembly.GetManifestResourceStream("epsg.tsv.gz")!;
        using var reader = new StreamReader(new GZipStream(packed, CompressionMode.Decompress));
        while (reader.ReadLine() is { } line)
        {
            int tab = line.IndexOf('\t');
            yield return (int.Parse(line.AsSpan(0, tab), CultureInfo.InvariantCulture), line[(tab + 1)..]);
        }
    }

    /// <summary>True if equal coordinates mean the same place in both.</summary>
    public bool IsSameAs(CoordinateSystem other) =>
        Name == other.Name
        || (Definition is not null && other.Definition is not null && Definition.IsSameAs(other.Definition));

    private static string? TextOf(int code) =>
        EpsgSystems().TakeWhile(system => system.Code <= code).FirstOrDefault(system => system.Code == code).Text;

    private static int? CodeIn(string name)
    {
        bool isCode = name.StartsWith(Epsg, StringComparison.Ordinal);
        return isCode && int.TryParse(name.AsSpan(Epsg.Length), CultureInfo.InvariantCulture, out int code)
            ? code
            : null;
    }

    [GeneratedRegex(@"(^\W*wgs[\W_]*|crs\W*)84\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Wgs84Spelling();

    // A bare code, one after its authority, or the one that closes a well-known text.
    [GeneratedRegex(
        @"(^|epsg[: ]*)(?<code>[0-9]{4,6})$|(authority|id)\[""epsg"",\s*""?(?<code>[0-9]{4,6})""?\]\s*\]$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex EpsgSpelling();
}
