using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>Gathers the OD pairs of a table in any order, and refuses one that is repeated.</summary>
internal sealed class TripList(string path, Zones zones)
{
    private readonly List<(int Origin, int Destination, int Line, double Volume)> _rows = [];
    private bool _isSorted = true;

    public static string[] Columns => ["o_zone_id", "d_zone_id", "volume"];

    public int Zone(string id, int line) => zones.Find(id) ?? throw new InputException(path, line, zones.Explain(id));

    public void Add(TableRow row) =>
        Add(
            Zone(row.Id("o_zone_id"), row.Line),
            Zone(row.Id("d_zone_id"), row.Line),
            row.NonNegative("volume"),
            row.Line
        );

    public void Add(int origin, int destination, double volume, int line)
    {
        if (_rows.Count == InputLimits.Pairs)
            throw new InputException(path, line, Wording.OverLimit(InputLimits.Pairs, "pairs"));
        if (_rows is [.., var last])
            _isSorted &= last.Origin < origin || (last.Origin == origin && last.Destination <= destination);
        _rows.Add((origin, destination, line, volume));
    }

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

        return new Demand(_rows.Select(row => new TripPair(row.Origin, row.Destination, row.Volume)));
    }
}
