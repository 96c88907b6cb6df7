namespace NetResilience.Formats.Tables;

/// <summary>
/// How headers spell columns. Case, spaces and punctuation never count, and a unit may follow the name.
/// </summary>
internal static class ColumnNames
{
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

    // Spellings that count only where a header has none of those above, the first of them before the others.
    private static readonly Dictionary<string, string> LesserSynonyms = new()
    {
        ["from_node_id"] = "nodefrom startnodeid startid sourceid fnode",
        ["to_node_id"] = "nodeto endnodeid endid targetid tnode",
        ["node_id"] = "osmid nodefid",
        ["is_centroid"] = "centroid",
        ["o_zone_id"] = "orignode originnode",
        ["d_zone_id"] = "destnode destinationnode",
        ["free_speed"] = "avgspeed maxspeed postedspeed",
        ["allowed_uses"] = "alloweduse",
        ["direction"] = "dir",
        ["capacity_kept"] = "linkavailability linkavailable",
    };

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
        ("vph", "vph vehh vehhr veh vehicles pcuh vehhour vehicleshour vehiclesperhour pcuhr trips"),
        ("vphpl", "vphpl pcphpl vehhlane vehhrlane"),
    ];

    private static readonly Dictionary<string, string> UnitByWord = UnitSpellings
        .SelectMany(entry => entry.Words.Split(' ').Select(word => (word, entry.Unit)))
        .ToDictionary();

    /// <summary>The short name of a unit: <c>Miles</c> gives <c>mi</c>. Null if it is unknown.</summary>
    public static string? Unit(string text) => text.Contains('%') ? "%" : UnitByWord.GetValueOrDefault(Simplify(text));

    public static string Simplify(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>A column's other names, in letters and digits alone, each with its rank.</summary>
    public static IEnumerable<(string Spelling, int Rank)> OtherNames(string column)
    {
        foreach (string synonym in Synonyms.GetValueOrDefault(column)?.Split(' ') ?? [])
            yield return (synonym, ColumnMatch.Synonym);
        foreach ((int place, string synonym) in (LesserSynonyms.GetValueOrDefault(column)?.Split(' ') ?? []).Index())
            yield return (synonym, ColumnMatch.LesserSynonym + place);
    }
}
