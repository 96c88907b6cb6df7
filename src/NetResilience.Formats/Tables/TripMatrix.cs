using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Trips as a matrix: destinations across the top, origins down the side. An empty cell has no trips.</summary>
internal static class TripMatrix
{
    /// <summary>Null if no early row looks like a list of zones.</summary>
    public static Demand? Find(TextFile file, Zones zones, InputLog log)
    {
        // Small volumes look like zone ids too, so the header is the first row that is mostly zones, not the row with most.
        int Score(string[] cells) =>
            cells.Skip(1).Count(cell => zones.Find(TableRow.Whole(cell)) is not null) * 2 >= cells.Length ? 1 : 0;
        if (CsvRows.FindHeader(file, Score) is not var (source, header))
            return null;
        string path = file.Path;
        IEnumerable<CsvRow> rows = source.Read().SkipWhile(row => row.Line <= header.Line);

        // R leaves the corner out of the header. Otherwise a number there may be a volume, in a file without ids.
        bool lacksCorner =
            zones.Find(header.Cells[0]) is not null && rows.Any(row => row.Cells.Length == header.Cells.Length + 1);
        if (!lacksCorner && new NumberReader(source, []).Read(header.Cells[0]) is not null)
        {
            throw new InputException(
                path,
                header.Line,
                "a list of trips needs the header o_zone_id, d_zone_id, volume; a matrix needs zone ids across the top and down the side, and no number in the corner"
            );
        }

        source.WarnOfTitle(header.Line, log);

        var trips = new TripList(path, zones);
        int[] destinations =
        [
            .. header.Cells.Skip(lacksCorner ? 0 : 1).Select(id => trips.Zone(TableRow.Whole(id), header.Line)),
        ];
        if (destinations.CountBy(node => node).FirstOrDefault(entry => entry.Value > 1) is { Value: > 1 } repeated)
            throw new InputException(path, header.Line, $"zone {zones.IdOf(repeated.Key)} heads two columns");
        var numbers = new NumberReader(source, rows.SelectMany(row => row.Cells.Skip(1)));
        var lineOfOrigin = new Dictionary<int, int>();
        foreach ((int line, string[] cells) in rows)
        {
            int origin = trips.Zone(TableRow.Whole(cells[0]), line);
            if (!lineOfOrigin.TryAdd(origin, line))
            {
                throw new InputException(
                    path,
                    line,
                    $"zone {cells[0]} already has a row, on line {lineOfOrigin[origin]}"
                );
            }

            if (cells.Length > destinations.Length + 1)
            {
                throw new InputException(
                    path,
                    line,
                    $"the row has {cells.Length - 1} volumes, but the header has {destinations.Length} zones"
                );
            }

            for (int column = 1; column < cells.Length; column++)
            {
                double? volume = cells[column].Length == 0 ? 0 : numbers.Read(cells[column]);
                if (volume is not >= 0)
                {
                    throw new InputException(
                        path,
                        line,
                        $"the volume {Wording.Quote(cells[column])} {(volume is null ? NumberReader.Explain(cells[column]) : "is negative")}"
                    );
                }

                if (volume > 0)
                    trips.Add(origin, destinations[column - 1], volume.Value, line);
            }
        }

        if (lineOfOrigin.Count != destinations.Length)
        {
            log.Warn(
                path,
                header.Line,
                $"the matrix is not square: it has {lineOfOrigin.Count} rows and {destinations.Length} columns"
            );
        }

        return trips.ToDemand();
    }
}
