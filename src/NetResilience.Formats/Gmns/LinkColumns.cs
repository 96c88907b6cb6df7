using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>The columns of a table of links, in every dialect.</summary>
internal static class LinkColumns
{
    /// <summary>Of a cost <c>a0 + a1 × flow + a2 × flow² + …</c>.</summary>
    public static readonly string[] Coefficients = ["a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7", "a8", "a9"];

    private static readonly string[] Directional =
    [
        "capacity",
        "capacity_per_lane",
        "vdf_cap",
        "lanes",
        "free_speed",
        "vdf_fftt",
        "vdf_alpha",
        "vdf_beta",
        "toll",
    ];

    private static readonly string[] Others =
    [
        "length",
        "name",
        "directed",
        "dir_flag",
        "direction",
        "vdf_delay",
        "allowed_uses",
        "modes",
        "highway",
        "geometry",
        "geometry_id",
        "vdf_length_mi",
        "vdf_free_speed_mph",
        "vdf_plf",
        "vdf_type",
        "free_speed_raw",
    ];

    private static readonly string[] Descriptive = (
        "parentlinkid grade facilitytype linktype linktypename bikefacility pedfacility parking jurisdiction rowwidth "
        + "notes osmwayid osmid osmidoriginal frombiway islink refvolume refcost obsvolume key reversed ref "
        + "bridge tunnel junction width rfid rfidc"
    ).Split(' ');

    public static ColumnRequest Request(ColumnChoices choices) =>
        new([.. TableRow.LinkColumns, .. Directional, .. Others, .. Coefficients])
        {
            IdColumn = "link_id",
            Directional = Directional,
            Descriptive = Descriptive,
            Choices = choices,
            TableChoice = new FieldName("layer"),
        };

    /// <summary>The column, or those of its directions, as far as the table has them.</summary>
    public static IEnumerable<string> Variants(Table table, string column) =>
        new[] { column, column + Link.Forward, column + Link.Backward }.Where(table.Has);

    public static bool HasAny(Table table, params string[] columns) =>
        columns.Any(column => Variants(table, column).Any());
}
