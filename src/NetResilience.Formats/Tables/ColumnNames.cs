using System.Buffers;

namespace NetResilience.Formats.Tables;

/// <summary>
/// How headers spell columns. Case, spaces and punctuation never count, and a unit may follow the name.
/// </summary>
internal static class ColumnNames
{
    private const int LongestHeader = 100;

    // Other spellings, in letters and digits alone. A header that has a column's own name means that one.
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["link_id"] = "link linkno linknumber edgeid edge arcid",
        ["from_node_id"] =
            "from fromnode fromid fromnodeno a anode nodea initnode tail tailnode startnode source u origin",
        ["to_node_id"] = "to tonode toid tonodeno bnode nodeb termnode head headnode endnode target v destination",
        ["node_id"] = "node nodeno nodenumber n",
        ["zone_id"] = "zone taz tazid zoneno",
        ["x_coord"] = "x xcoordinate easting lon long lng longitude",
        ["y_coord"] = "y ycoordinate northing lat latitude",
        ["o_zone_id"] =
            "origin originzone originzoneid originid orig origtaz otaz "
            + "ozone o from fromzone fromzoneid fromnodeid onodeid i",
        ["d_zone_id"] =
            "destination destinationzone destinationzoneid destinationid dest "
            + "desttaz dtaz dzone d to tozone tozoneid tonodeid dnodeid j",
        ["volume"] = "trips demand total flow vehicles",
        ["production"] = "productions tripproduction productionattraction",
        ["attraction"] = "attractions tripattraction",
        ["scenario"] = "scenarioid scenarioname",
        ["probability"] = "prob",
        ["observation"] = "observationid",
        ["length"] = "distance dist len",
        ["lanes"] = "numberoflanes numlanes nlanes lanecount",
        ["capacity"] = "cap",
        ["capacity_per_lane"] = "lanecapacity",
        ["vdf_cap"] = "vdfcap1 linkcapacity totalcapacity",
        ["free_speed"] = "speed freeflowspeed ffs speedlimit",
        ["vdf_fftt"] = "vdffftt1 fftt fft freeflowtime freeflowtraveltime fftime t0 time traveltime",
        ["vdf_alpha"] = "vdfalpha1 alpha b bpralpha",
        ["vdf_beta"] = "vdfbeta1 beta power bprbeta",
        ["toll"] = "vdftollauto vdftoll",
        ["directed"] = "oneway",
        ["geometry"] = "wkt geom",
    };

    private static readonly SearchValues<char> Delimiters = SearchValues.Create(",;\t|");

    private static readonly (string Unit, string Words)[] UnitSpellings =
    [
        ("mi", "mi mile miles"),
        ("km", "km kilometer kilometers kilometre kilometres"),
        ("m", "m meter meters metre metres"),
        ("ft", "ft foot feet"),
        ("mph", "mph mih"),
        ("kph", "kph kmh kmph kmhr"),
        ("m/s", "ms mps"),
        ("min", "min mins minute minutes"),
        ("h", "h hr hrs hour hours"),
        ("s", "s sec secs second seconds"),
        ("%", "percent pct"),
        ("vph", "vph vehh vehhr veh vehicles pcuh"),
        ("vphpl", "vphpl pcphpl vehhlane vehhrlane"),
    ];

    private static readonly Dictionary<string, string> UnitByWord = UnitSpellings
        .SelectMany(entry => entry.Words.Split(' ').Select(word => (word, entry.Unit)))
        .ToDictionary();

    /// <summary>What a header cell stands for.</summary>
    /// <param name="Unit">As <see cref="Unit"/> spells it, if it is one that is known.</param>
    public sealed record Match(string Column, bool IsOwnName, string? Unit);

    /// <summary>The short name of a unit: <c>Miles</c> gives <c>mi</c>. Null if it is unknown.</summary>
    public static string? Unit(string text) => text.Contains('%') ? "%" : UnitByWord.GetValueOrDefault(Simplify(text));

    public static string Simplify(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Makes the function that gives each cell of a header its column, or null.</summary>
    /// <param name="idColumn">The column that a bare <c>id</c> stands for, if any.</param>
    public static Func<string[], Match?[]> Matcher(string[] columns, string? idColumn)
    {
        var known = columns.Distinct().ToDictionary(Simplify, column => new Match(column, IsOwnName: true, null));
        foreach (string column in columns)
        {
            string[] synonyms = Synonyms.GetValueOrDefault(column)?.Split(' ') ?? [];
            var match = new Match(column, IsOwnName: false, null);
            foreach (string synonym in synonyms)
                known.TryAdd(synonym, match);
            if (column == idColumn)
                known.TryAdd("id", match);
        }

        return cells => MatchHeader(cells, known);
    }

    private static Match?[] MatchHeader(string[] cells, Dictionary<string, Match> known)
    {
        // Beside a column A, B is the link's other end and not the factor of the BPR function.
        bool hasColumnA = cells.Any(cell => cell is "a" or "A");
        return Array.ConvertAll(cells, cell => Find(hasColumnA && cell is "b" or "B" ? "tonodeid" : cell, known));
    }

    private static Match? Find(string cell, Dictionary<string, Match> known)
    {
        int bracket = cell.IndexOfAny(['(', '[', '%']);
        if (cell.Length > LongestHeader || HasDelimiterOutsideBrackets(cell, bracket))
            return null;

        // The forms are "length (km)", "length" and "length_km".
        if (bracket > 0 && known.TryGetValue(Simplify(cell[..bracket]), out Match? match))
            return match with { Unit = Unit(cell[bracket..]) ?? cell[bracket..] };
        if (known.TryGetValue(Simplify(cell), out match))
            return match;
        int lastWord = cell.LastIndexOfAny(['_', ' ']);
        string? unit = lastWord > 0 ? Unit(cell[lastWord..]) : null;
        if (unit is not null && known.TryGetValue(Simplify(cell[..lastWord]), out match))
            return match with { Unit = unit };
        return null;
    }

    // Under the wrong delimiter a whole header is one cell, which must not pass for its first name.
    private static bool HasDelimiterOutsideBrackets(string cell, int bracket)
    {
        int end = cell.IndexOfAny([')', ']']) + 1;
        string outside = bracket >= 0 && end > bracket ? cell.Remove(bracket, end - bracket) : cell;
        return outside.AsSpan().ContainsAny(Delimiters);
    }
}
