using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;

namespace NetResilience.Formats.Gmns;

/// <summary>The conventions that a table of links follows.</summary>
internal enum Dialect
{
    Plain,
    Gmns,
    GmnsPlus,
    Osm2Gmns,
    AequilibraE,
    Osmnx,
    Ra2ce,
    Polynomial,
}

/// <summary>Tells a table's dialect by its columns.</summary>
internal static class Dialects
{
    private const int RowsSampled = 100;

    public static string Name(this Dialect dialect) =>
        dialect switch
        {
            Dialect.Plain => "table of links",
            Dialect.Gmns => "GMNS",
            Dialect.GmnsPlus => "GMNS Plus (TAPLite)",
            Dialect.Osm2Gmns => "osm2gmns",
            Dialect.AequilibraE => "AequilibraE",
            Dialect.Osmnx => "OSMnx",
            Dialect.Ra2ce => "ra2ce",
            _ => "polynomial costs",
        };

    /// <summary>True where cells hold OpenStreetMap's own tags.</summary>
    public static bool HasOsmTags(this Dialect dialect) => dialect is Dialect.Osmnx or Dialect.Ra2ce;

    /// <summary>Also releases the columns whose names mean something only in another dialect.</summary>
    /// <param name="isGmns">True for the link table of a GMNS data set.</param>
    public static Dialect Recognise(Table table, bool isGmns)
    {
        bool IsChosen(string column) => table.Header.MatchOf(column)?.Rank == ColumnMatch.Chosen;
        if (table.Has("direction") && !IsChosen("direction") && !table.Sample(RowsSampled).All(HasDirectionCode))
            table.Header.Release("direction");

        Dialect dialect = ByColumns(table, isGmns);
        if (dialect != Dialect.AequilibraE && !IsChosen("modes"))
            table.Header.Release("modes");
        if (dialect != Dialect.AequilibraE && !IsChosen("direction") && !HasDirectionalColumns(table))
            table.Header.Release("direction");
        if (dialect != Dialect.Polynomial)
            table.Header.Release(LinkColumns.Coefficients);
        return dialect;
    }

    public static bool HasDirectionalColumns(Table table) => table.Header.Columns.Any(column => column.Contains(':'));

    private static bool HasDirectionCode(TableRow row) =>
        !row.HasValue("direction") || PlainNumber.Parse(row.Text("direction")) is 0 or 1 or -1;

    private static Dialect ByColumns(Table table, bool isGmns)
    {
        string? from = table.SpellingOf("from_node_id");
        int signsOfAequilibraE = new[] { from == "anode", table.Has("direction"), table.Has("modes") }.Count(sign =>
            sign
        );
        if (table.Has("vdf_length_mi") || table.Has("vdf_free_speed_mph") || table.Has("vdf_plf"))
            return Dialect.GmnsPlus;
        if (table.Header.Mentions("osmwayid"))
            return Dialect.Osm2Gmns;
        if (from != "fromnodeid" && (signsOfAequilibraE >= 2 || HasDirectionalColumns(table)))
            return Dialect.AequilibraE;
        if (from == "u" && table.Header.Mentions("rfid", "rfidc", "avgspeed"))
            return Dialect.Ra2ce;
        if (from == "u" && table.Header.Mentions("key", "osmid", "highway", "maxspeed", "reversed"))
            return Dialect.Osmnx;
        if (table.Has("a0") && !table.Has("vdf_fftt") && !table.Has("free_speed"))
            return Dialect.Polynomial;
        return isGmns ? Dialect.Gmns : Dialect.Plain;
    }
}
