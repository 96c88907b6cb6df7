using System.Text.RegularExpressions;
using NetResilience.Formats.Text;

namespace NetResilience.Formats.Coordinates;

/// <summary>The facts in a coordinate system's well-known text, version 1, as Esri or GDAL writes it.</summary>
/// <param name="Datum">Like the other names here, in lower-case letters and digits.</param>
/// <param name="Projection">Null for longitudes and latitudes.</param>
/// <param name="Unit">The metres in a unit of a projected system.</param>
/// <param name="IsInGreenwichDegrees">False if angles are in grads, or start from another meridian.</param>
internal sealed partial record SystemDefinition(
    string Text,
    string Datum,
    (double SemiMajorAxis, double InverseFlattening) Ellipsoid,
    string? Projection,
    IReadOnlyDictionary<string, double> Parameters,
    double Unit,
    bool IsInGreenwichDegrees
)
{
    public bool IsGeographic => Projection is null;

    /// <summary>True for a world map, on which a unit covers ever less ground away from the equator.</summary>
    public bool StretchesLengths => Projection is not null && WorldProjections().IsMatch(Projection);

    /// <summary>Null if the text is no such definition.</summary>
    public static SystemDefinition? Parse(string text)
    {
        ILookup<string, Match> parts = Part()
            .Matches(text)
            .ToLookup(part => part.Groups["keyword"].Value.ToUpperInvariant());
        Match? datum = parts["DATUM"].FirstOrDefault();
        Match? projection = parts["PROJECTION"].FirstOrDefault();
        bool isProjected = text.StartsWith("PROJCS", StringComparison.OrdinalIgnoreCase);
        bool isGeographic = text.StartsWith("GEOGCS", StringComparison.OrdinalIgnoreCase);
        double[] ellipsoid = [.. parts["SPHEROID"].SelectMany(Numbers)];
        double[] units = [.. parts["UNIT"].SelectMany(Numbers)];
        bool isWhole = isProjected ? projection is not null && units is [_, > 0, ..] : isGeographic && units.Length > 0;
        if (!isWhole || datum is null || ellipsoid.Length < 2)
            return null;

        var parameters = new Dictionary<string, double>();
        foreach (Match parameter in parts["PARAMETER"])
            parameters[UsualName(NameOf(parameter))] = Numbers(parameter).FirstOrDefault(double.NaN);

        // GDAL writes the web's spherical Mercator as the ellipsoidal one, with a note.
        bool isWebMercator =
            text.Contains("+nadgrids=@null", StringComparison.Ordinal)
            && text.Contains("+proj=merc", StringComparison.Ordinal);
        string? method =
            isWebMercator ? "mercatorauxiliarysphere"
            : projection is null ? null
            : UsualName(NameOf(projection));
        bool isInDegrees = Math.Abs(units[0] * 180 / Math.PI - 1) < 1e-9;
        return new SystemDefinition(
            text,
            UsualName(NameOf(datum)),
            (ellipsoid[0], ellipsoid[1]),
            method,
            parameters,
            isProjected ? units[1] : double.NaN,
            isInDegrees && parts["PRIMEM"].SelectMany(Numbers).All(longitude => longitude == 0)
        );
    }

    public bool IsSameAs(SystemDefinition other)
    {
        static bool AreClose(double a, double b) => a.Equals(b) || Math.Abs(a - b) <= 1e-9 * Math.Abs(a);
        return (Datum, Projection, IsInGreenwichDegrees) == (other.Datum, other.Projection, other.IsInGreenwichDegrees)
            && AreClose(Unit, other.Unit)
            && Parameters
                .Keys.Union(other.Parameters.Keys)
                .All(name => AreClose(Parameter(name), other.Parameter(name)));
    }

    /// <summary>One that is left out has its neutral value.</summary>
    public double Parameter(string name) => Parameters.GetValueOrDefault(name, name == "scalefactor" ? 1 : 0);

    private static string NameOf(Match part)
    {
        string name = part.Groups["name"].Value;
        string unprefixed = name.StartsWith("D_", StringComparison.Ordinal) ? name[2..] : name;
        return string.Concat(unprefixed.Where(char.IsLetterOrDigit)).ToLowerInvariant();
    }

    // Esri's word for what GDAL calls otherwise.
    private static string UsualName(string name) =>
        name switch
        {
            "northamericandatum1983" => "northamerican1983",
            "europeanterrestrialreferencesystem1989" => "etrs1989",
            "geocentricdatumofaustralia1994" => "gda1994",
            "geocentricdatumofaustralia2020" => "gda2020",
            "lambertconformalconic1sp" or "lambertconformalconic2sp" => "lambertconformalconic",
            "albersconicequalarea" => "albers",
            "gausskruger" => "transversemercator",
            "longitudeofcenter" => "centralmeridian",
            "latitudeofcenter" => "latitudeoforigin",
            _ => name,
        };

    private static IEnumerable<double> Numbers(Match part) =>
        part.Groups["number"].Captures.Select(number => PlainNumber.Parse(number.ValueSpan) ?? double.NaN);

    [GeneratedRegex(@"\b(?<keyword>[A-Za-z]+)\[\s*""(?<name>[^""]*)""(\s*,\s*(?<number>[-+.0-9][-+.0-9eE]*))*")]
    private static partial Regex Part();

    [GeneratedRegex("^mercator|cylindrical|platecarree|behrmann|robinson|mollweide|sinusoidal|equalearth|equirect")]
    private static partial Regex WorldProjections();
}
