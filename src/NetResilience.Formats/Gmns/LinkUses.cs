using NetResilience.Formats.Tables;

namespace NetResilience.Formats.Gmns;

/// <summary>Tells from <c>allowed_uses</c>, <c>modes</c> or <c>highway</c> whether cars may use a link.</summary>
internal static class LinkUses
{
    private static readonly string[] Cars =
        "auto autos car cars c sov da all any drive driving motor vehicle vehicles p passenger".Split(' ');

    private static readonly string[] NotCars =
        "walk w pedestrian bike b bicycle bus transit rail railway tram aeroway".Split(' ');

    // Values of OpenStreetMap's highway tag.
    private static readonly string[] NotRoads =
        "footway path cycleway steps pedestrian bridleway corridor platform busway bus_guideway".Split(' ');

    /// <summary>A link that is left out, or whose uses are unknown, is counted for a warning.</summary>
    public static bool AdmitCars(TableRow row) =>
        AdmitCars(row, "allowed_uses") && AdmitCars(row, "modes") && IsRoad(row);

    private static bool IsRoad(TableRow row)
    {
        if (!row.HasValue("highway") || !OsmTags.Items(row.Text("highway")).Any(NotRoads.Contains))
            return true;
        row.Note("highway", "names a way that is not for cars, such as a footway, so the link is left out");
        return false;
    }

    private static bool AdmitCars(TableRow row, string column)
    {
        if (!row.HasValue(column))
        {
            row.NoteBlank(column, "is blank, so the link is open to all trips");
            return true;
        }

        string text = row.Text(column);
        string[] uses = text.ToLowerInvariant().Split([',', ';', '|', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (uses.Any(Cars.Contains))
            return true;

        // AequilibraE gives each mode one letter, and c is the car.
        bool areLetters = column == "modes" && uses.Length == 1 && !NotCars.Contains(uses[0]);
        if (areLetters ? !text.Contains('c') : uses.All(NotCars.Contains))
        {
            row.Note(column, "has no cars, so the link is left out");
            return false;
        }

        if (!areLetters)
        {
            row.Note(
                column,
                "names no use that is known to be cars, as auto, sov or all are; the link is open to all trips"
            );
        }

        return true;
    }
}
