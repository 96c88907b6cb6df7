using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// Trips as a matrix: destinations across the top, origins down the side. An empty cell has no trips.
/// </summary>
internal static class TripMatrix
{
    /// <summary>Null if no early row looks like a list of zones.</summary>
    public static Demand? Find(TextFile file, Zones zones, InputLog log)
    {
        // Small volumes look like zone ids too, so the header is the first row that is mostly zones, not the row with
        // most.
        bool IsZone(string cell) => zones.Find(TableRow.Whole(cell)) is not null;
        int Score(string[] cells) => cells.Skip(1).Count(IsZone) * 2 >= cells.Length ? 1 : 0;
        if (CsvRows.FindHeader(file, Score) is not (CsvRows source, CsvRow header))
            return null;
        return Read(source, header, zones, log);
    }

    private static Demand Read(CsvRows source, CsvRow header, Zones zones, InputLog log)
    {
        string path = source.File.Path;
        IEnumerable<CsvRow> rows = source.Read().SkipWhile(row => row.Line <= header.Line);
        IEnumerable<string> ids = DestinationIds(source, header, rows, zones);
        source.WarnOfTitle(header.Line, log);

        var trips = new TripList(path, zones);
        int[] destinations = [.. ids.Select(id => trips.Zone(TableRow.Whole(id), header.Line))];
        foreach ((int destination, int columns) in destinations.CountBy(node => node))
        {
            if (columns > 1)
                throw new InputException(path, header.Line, $"zone {zones.IdOf(destination)} heads two columns");
        }

        var numbers = new NumberReader(source, rows.SelectMany(row => row.Cells.Skip(1)));
        var lineOfOrigin = new Dictionary<int, int>();
        foreach ((int line, string[] cells) in rows)
        {
            int origin = trips.Zone(TableRow.Whole(cells[0]), line);
            if (!lineOfOrigin.TryAdd(origin, line))
            {
                string cause = $"zone {cells[0]} already has a row, on line {lineOfOrigin[origin]}";
                throw new InputException(path, line, cause);
            }

            if (cells.Length > destinations.Length + 1)
            {
                string cause =
                    $"the row has {cells.Length - 1} volumes, but the header has {destinations.Length} zones";
                throw new InputException(path, line, cause);
            }

            for (int column = 1; column < cells.Length; column++)
            {
                double volume = Volume(cells[column], numbers, path, line);
                if (volume > 0)
                    trips.Add(origin, destinations[column - 1], volume, line);
            }
        }

        if (lineOfOrigin.Count != destinations.Length)
        {
            string size = $"{lineOfOrigin.Count} rows and {destinations.Length} columns";
            log.Warn(path, header.Line, $"the matrix is not square: it has {size}");
        }

        return trips.ToDemand();
    }

    // The header's cells, less the corner.
    private static string[] DestinationIds(CsvRows source, CsvRow header, IEnumerable<CsvRow> rows, Zones zones)
    {
        // R leaves the corner out of the header.
        bool lacksCorner =
            zones.Find(header.Cells[0]) is not null && rows.Any(row => row.Cells.Length == header.Cells.Length + 1);
        if (lacksCorner)
            return header.Cells;

        // A number in the corner may be a volume, in a file without ids.
        if (new NumberReader(source, []).Read(header.Cells[0]) is not null)
        {
            throw new InputException(
                source.File.Path,
                header.Line,
                "a list of trips needs the header o_zone_id, d_zone_id, volume; "
                    + "a matrix needs zone ids across the top and down the side, and no number in the corner"
            );
        }

        return header.Cells[1..];
    }

    private static double Volume(string cell, NumberReader numbers, string path, int line)
    {
        double? volume = cell.Length == 0 ? 0 : numbers.Read(cell);
        if (volume >= 0)
            return volume.Value;
        string fault = volume is null ? NumberReader.Explain(cell) : "is negative";
        throw new InputException(path, line, $"the volume {Wording.Quote(cell)} {fault}");
    }
}
