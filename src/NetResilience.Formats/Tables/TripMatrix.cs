using NetResilience.Formats.Sources;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>
/// Trips as a matrix: destinations across the top, origins down the side. A blank cell or a dash has no trips, and a
/// last row or column of totals is only checked.
/// </summary>
internal sealed class TripMatrix
{
    private readonly RowSource _source;
    private readonly SourceRow _header;
    private readonly Zones _zones;
    private readonly InputLog _log;
    private readonly NumberReader _numbers;
    private readonly TripList _trips;
    private readonly LineTally _wrongTotals = new();
    private readonly LineTally _withoutValues = new();

    // The header's cells before the first destination: the corner, and in a sheet any blank margin.
    private readonly int _labelCells;
    private readonly int _margin;

    private TripMatrix(RowSource source, SourceRow header, Zones zones, InputLog log)
    {
        _source = source;
        _header = header;
        _zones = zones;
        _log = log;
        _margin =
            source is Sheet
                ? Math.Max(0, Array.FindIndex(Rows.FirstOrDefault().Cells ?? [], cell => cell.Length > 0))
                : 0;
        _numbers = new NumberReader(source, Rows.SelectMany(row => row.Cells.Skip(_margin + 1)), log);
        _trips = new TripList(source.Path, zones, log);
        _labelCells = LacksCorner() ? 0 : _margin + 1;
    }

    private IEnumerable<SourceRow> Rows => _source.RowsBelow(_header);

    /// <summary>Null if no early row looks like a list of zones.</summary>
    public static Demand? Find(TableFile file, Zones zones, FieldName tableChoice, InputLog log)
    {
        // Small volumes look like zone ids too, so the header is the first row that is mostly zones, not the row with
        // most.
        int Score(string[] cells)
        {
            string[] labels = [.. cells.Skip(1).Where(cell => cell.Length > 0 && !IsTotal(cell, zones))];
            return 2 * labels.Count(cell => zones.Has(TableRow.Whole(cell))) > labels.Length ? 1 : 0;
        }

        if (
            file.Only(source => source is Grid)?.FindHeader(Score, tableChoice)
            is not
            (RowSource source, SourceRow header)
        )
        {
            return null;
        }

        file.WarnOfOtherTables(source, log);
        source.WarnOfTitle(header, log);
        return new TripMatrix(source, header, zones, log).Read();
    }

    private static bool IsTotal(string label, Zones zones) =>
        ColumnNames.Simplify(label) is "total" or "totals" or "sum" or "all" or "grandtotal" or "summe"
        && !zones.Has(label);

    // Each cell and the total may be rounded to whole trips.
    private static bool AddsUp(double sum, double total, int cells) => Math.Abs(sum - total) <= 0.5 * (cells + 1);

    // R leaves the corner out of the header.
    private bool LacksCorner()
    {
        string corner = _header.Cells[Math.Min(_margin, _header.Cells.Length - 1)];
        if (_zones.Has(corner) && Rows.Any(row => row.Cells.Length == _header.Cells.Length + 1))
            return true;

        // A number in the corner may be a volume, in a file without ids.
        if (PlainNumber.Parse(corner.Replace(',', '.')) is not null)
        {
            throw Error(
                _header.Line,
                "a list of trips needs the header o_zone_id, d_zone_id, volume; "
                    + "a matrix needs zone ids across the top and down the side, and no number in the corner"
            );
        }

        return false;
    }

    private Demand Read()
    {
        string[] labels = Array.ConvertAll(_header.Cells[_labelCells..], TableRow.Whole);
        string[] destinations = labels is [.., string last] && IsTotal(last, _zones) ? labels[..^1] : labels;
        if (destinations.CountBy(id => id).FirstOrDefault(id => id.Value > 1).Key is { } repeated)
            throw Error(_header.Line, $"zone {repeated} heads two columns");
        foreach (string destination in destinations)
            _trips.Mention(destination, _header.Line);

        var lineOfOrigin = new Dictionary<string, int>();
        double[] arrivals = new double[destinations.Length];
        foreach (SourceRow row in Rows)
        {
            if (row.Cells.Length <= _margin || row.Cells[_margin].Length == 0)
                throw Error(row.Line, "the row names no zone");
            string origin = TableRow.Whole(row.Cells[_margin]);
            double[] volumes = VolumesOf(row, labels.Length);
            if (IsTotal(origin, _zones))
            {
                if (!arrivals.Zip(volumes).All(column => AddsUp(column.First, column.Second, lineOfOrigin.Count)))
                    _wrongTotals.Add(row.Line);
                continue;
            }

            if (!lineOfOrigin.TryAdd(origin, row.Line))
                throw Error(row.Line, $"zone {origin} already has a row, on line {lineOfOrigin[origin]}");
            AddRow(origin, destinations, volumes, row.Line);
            for (int column = 0; column < arrivals.Length; column++)
                arrivals[column] += volumes[column];
        }

        Warn(lineOfOrigin.Count, destinations.Length);
        return _trips.ToDemand();
    }

    private void AddRow(string origin, string[] destinations, double[] volumes, int line)
    {
        _trips.Mention(origin, line);
        for (int column = 0; column < destinations.Length; column++)
        {
            if (volumes[column] > 0)
                _trips.Add(origin, destinations[column], volumes[column], line);
        }

        if (
            volumes.Length > destinations.Length
            && !AddsUp(volumes.SkipLast(1).Sum(), volumes[^1], destinations.Length)
        )
        {
            _wrongTotals.Add(line);
        }
    }

    private double[] VolumesOf(SourceRow row, int columns)
    {
        ReadOnlySpan<string> cells = row.Cells.AsSpan(_margin + 1);
        if (cells.Length > columns)
            throw Error(row.Line, $"the row has {cells.Length} volumes, but the header has {columns} zones");
        double[] volumes = new double[columns];
        for (int column = 0; column < cells.Length; column++)
            volumes[column] = Volume(cells[column], row.Line);
        return volumes;
    }

    private double Volume(string cell, int line)
    {
        if (cell is "" or "-" or "–" or "—")
            return 0;
        if (TableRow.IsBlank(cell))
        {
            _withoutValues.Add(line);
            return 0;
        }

        double? volume = _numbers.Read(cell, "volume", line);
        if (volume >= 0)
            return volume.Value;
        string fault = volume is null ? NumberReader.Explain(cell) : "is negative";
        throw Error(line, $"the volume {Wording.Quote(cell)} {fault}");
    }

    private void Warn(int rows, int columns)
    {
        if (rows != columns)
        {
            _log.Warn(
                _source.Path,
                _header.Line,
                $"the matrix is not square: it has {rows} rows and {columns} columns"
            );
        }

        if (_withoutValues.Count > 0)
        {
            _log.Warn(
                _source.Path,
                _withoutValues.First[0],
                $"nan or its like, in {Wording.Count(_withoutValues.Count, "cell")}, is read as no trips"
            );
        }

        _log.WarnOfLines(
            _source.Path,
            _wrongTotals,
            $"the total is not the sum of the cells, which are read as they are"
        );
    }

    private InputException Error(int line, string cause) => new(_source.Path, line, cause);
}
