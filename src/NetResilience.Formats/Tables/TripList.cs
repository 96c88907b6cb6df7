using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Gathers the OD pairs of a table in any order, and refuses one that is repeated.</summary>
internal sealed class TripList(string path, Zones zones, InputLog log)
{
    private readonly List<(int Origin, int Destination, int Line, double Volume)> _rows = [];
    private readonly UnknownZones _unknown = new(path, zones);
    private bool _isSorted = true;

    public static string[] Columns => ["o_zone_id", "d_zone_id", "volume"];

    public void Add(TableRow row)
    {
        if (!row.HasValue("volume"))
            row.Note("volume", "is blank, so the OD pair has no trips");
        double volume = row.Optional("volume") ?? 0;
        Add(row.Id("o_zone_id"), row.Id("d_zone_id"), volume, row.Line);
    }

    public void Add(string originId, string destinationId, double volume, int line)
    {
        int? origin = _unknown.Find(originId, hasTrips: volume > 0, line);
        int? destination = _unknown.Find(destinationId, hasTrips: volume > 0, line);
        if (origin is null || destination is null)
            return;
        if (_rows.Count == InputLimits.Pairs)
            throw new InputException(path, line, Wording.OverLimit(InputLimits.Pairs, "pairs"));
        if (_rows is [.., var last])
            _isSorted &= last.Origin < origin || (last.Origin == origin && last.Destination <= destination);
        _rows.Add((origin.Value, destination.Value, line, volume));
    }

    /// <summary>A zone that heads a row or a column, whether or not it has trips.</summary>
    public void Mention(string id, int line) => _unknown.Find(id, hasTrips: false, line);

    public Demand ToDemand()
    {
        if (_rows.Count == 0)
            throw new InputException(path, null, "the file has no trips");
        if (!_isSorted)
            _rows.Sort();
        for (int i = 1; i < _rows.Count; i++)
        {
            if (_rows[i].Origin == _rows[i - 1].Origin && _rows[i].Destination == _rows[i - 1].Destination)
            {
                throw new InputException(
                    path,
                    _rows[i].Line,
                    $"trips from {zones.IdOf(_rows[i].Origin)} to {zones.IdOf(_rows[i].Destination)} "
                        + $"are already given on line {_rows[i - 1].Line}"
                );
            }
        }

        _unknown.Warn(log);
        return new Demand(_rows.Select(row => new TripPair(row.Origin, row.Destination, row.Volume)));
    }
}
