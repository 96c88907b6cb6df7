using NetResilience.Formats.Tables;

namespace NetResilience.Formats.Gmns;

/// <summary>Tells from <c>allowed_uses</c> or <c>modes</c> whether cars may use a link.</summary>
internal static class LinkUses
{
    private static readonly string[] Cars =
        "auto autos car cars c sov da all any drive driving motor vehicle vehicles p passenger".Split(' ');

    private static readonly string[] NotCars =
        "walk w pedestrian bike b bicycle bus transit rail railway tram aeroway".Split(' ');

    /// <summary>A link that is left out, or whose uses are unknown, is counted for a warning.</summary>
    public static bool AdmitCars(TableRow row) => AdmitCars(row, "allowed_uses") && AdmitCars(row, "modes");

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
