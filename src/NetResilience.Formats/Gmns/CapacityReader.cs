using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Reads the lanes and the capacity of each row of a link table, and notices implausible ones.</summary>
internal sealed class CapacityReader
{
    // As in Rahdar, Wang, Dong and Hu (2022), whose table gives lanes alone.
    private const double LaneCapacity = 2000;

    // No lane carries this many vehicles in an hour.
    private const double MostPerLane = 3000;

    private static readonly FieldName Option = new("capacity-is");

    private readonly Table _table;
    private readonly Dialect _dialect;
    private readonly CapacityBasis? _chosen;
    private readonly bool _isStated;
    private readonly bool _isPerLane;
    private readonly string? _capacityColumn;
    private readonly LineTally _wide = new();
    private readonly LineTally _implausible = new();
    private readonly LineTally _closed = new();
    private int _multiLaneLinks;
    private double _mostPerLane;

    public CapacityReader(Table table, Dialect dialect, bool isGmns, ReadingOptions options)
    {
        _table = table;
        _dialect = dialect;
        _chosen = options.Capacity;
        _capacityColumn = Array.Find(["capacity", "capacity_per_lane", "vdf_cap"], column =>
            LinkColumns.HasAny(table, column)
        );
        string[] perLane =
        [
            .. LinkColumns
                .Variants(table, "capacity")
                .Concat(LinkColumns.Variants(table, "capacity_per_lane"))
                .Where(column => table.Header.MatchOf(column)!.Unit == "vphpl"),
        ];
        Array.ForEach(perLane, column => table.Header.TakeUnit(column));
        bool saysPerLane = perLane.Any(column => ColumnMatcher.Undirected(column) == "capacity");

        // A column that the user names for one kind of capacity displaces the other kinds.
        string[] kinds =
        [
            .. table.Header.Columns.Where(column =>
                ColumnMatcher.Undirected(column) is "capacity" or "capacity_per_lane" or "vdf_cap"
            ),
        ];
        string[] unchosen = Array.FindAll(kinds, column => table.Header.MatchOf(column)!.Rank != ColumnMatch.Chosen);
        if (unchosen.Length < kinds.Length)
        {
            table.Header.Release(
                unchosen.Where(column =>
                    !kinds
                        .Except(unchosen)
                        .Any(chosen => ColumnMatcher.Undirected(chosen) == ColumnMatcher.Undirected(column))
                )
            );
        }

        bool followsGmns =
            dialect != Dialect.AequilibraE
            && (
                isGmns
                || table.SpellingOf("from_node_id") == "fromnodeid"
                || (table.Has("from_node_id") && table.Header.NameOf("from_node_id") == "from_node_")
            );
        _isPerLane = _chosen is { } basis ? basis == CapacityBasis.PerLane : saysPerLane || followsGmns;
        _isStated = _chosen is not null || saysPerLane || isGmns || dialect is Dialect.AequilibraE or Dialect.GmnsPlus;
    }

    /// <summary>Sets the link's lanes and capacity.</summary>
    public void Read(DirectedCells cells, LinkRow link)
    {
        string? column = Array.Find(["vdf_cap", "capacity_per_lane", "capacity"], cells.HasValue);
        bool isPerLane = column is null or "capacity_per_lane" || (column == "capacity" && _isPerLane);
        link.Lanes = Lanes(cells, isNeeded: isPerLane, isTwoWay: link.Travel == Travel.TwoWay);
        if (column is null && _capacityColumn is not null && link.Lanes != 0)
            cells.Note(_capacityColumn, $"is blank, so each lane carries {LaneCapacity} vehicles");

        double given = column is null || link.Lanes == 0 ? LaneCapacity : cells.Optional(column)!.Value;
        link.Capacity = link.Lanes == 0 ? 0 : given * (isPerLane ? link.Lanes ?? 1 : 1);
        Tally(link, isOfCapacityColumn: column == "capacity");
        if (cells.Optional("vdf_plf") is { } loadFactor and not 1)
        {
            link.Capacity *= loadFactor > 0 ? loadFactor : throw cells.Row.Error("vdf_plf is 0");
            cells.Note("vdf_plf", "is not 1, and multiplies the capacity, as in TAPLite");
        }
    }

    public void Report(InputLog log)
    {
        string reading = _isPerLane ? "one lane" : "all lanes";
        if (_capacityColumn is null && _dialect != Dialect.Polynomial)
        {
            string oneLane = LinkColumns.HasAny(_table, "lanes") ? "" : ", and each link has one lane";
            log.Warn(
                _table.Path,
                _table.HeaderLine,
                $"the column capacity is missing, so each lane carries {LaneCapacity} vehicles{oneLane}"
            );
        }

        if (_wide.Count > 0)
        {
            log.Assume($"The column capacity is that of {reading}; {Option} sets it.");
        }
        else if (_chosen is not null)
        {
            ReadingOptions.WarnOfIdle(
                Option.Name,
                "no link takes its capacity from the column capacity and has several lanes",
                _table.Path,
                log
            );
        }

        if (_implausible.Count > 0 && 4 * _implausible.Count >= _multiLaneLinks)
        {
            WarnOfImplausible(log);
        }
        else if (_wide.Count > 0 && !_isStated)
        {
            log.Warn(
                _table.Path,
                _wide.First[0],
                $"capacity is read as that of {reading}{(_isPerLane ? ", as in GMNS" : "")}; name the "
                    + $"column capacity_per_lane or link_capacity, or give {Option}, to say which it is"
            );
        }

        log.WarnOfLines(_table.Path, _closed, $"the link has no capacity or no lanes, so it is read as closed");
    }

    private void WarnOfImplausible(InputLog log)
    {
        FieldText advice = FieldText.Plain("capacities and trips must be of one and the same period");
        if (_isPerLane && _wide.Count > 0)
            advice = $"if the column capacity is that of all lanes, give {Option} total";
        log.Warn(
            _table.Path,
            _implausible.First[0],
            $"implausible capacities: up to {Wording.Figure(_mostPerLane)} a lane, where about 2,000 an "
                + $"hour is the most, on {Wording.Count(_implausible.Count, "link")}; {advice}"
        );
    }

    // One lane is often only a placeholder beside a whole road's capacity.
    private void Tally(LinkRow link, bool isOfCapacityColumn)
    {
        if (link.Capacity == 0)
            _closed.Add(link.Line);
        if (link.Lanes is null or 0 or 1)
            return;
        if (isOfCapacityColumn)
            _wide.Add(link.Line);
        _multiLaneLinks++;
        double perLane = link.Capacity / link.Lanes.Value;
        if (perLane > MostPerLane)
        {
            _implausible.Add(link.Line);
            _mostPerLane = Math.Max(_mostPerLane, perLane);
        }
    }

    private double? Lanes(DirectedCells cells, bool isNeeded, bool isTwoWay)
    {
        if (!cells.HasValue("lanes"))
        {
            if (isNeeded)
                cells.NoteBlank("lanes", "is blank, so the link has one lane");
            return null;
        }

        string text = cells.Text("lanes");
        if (!_dialect.HasOsmTags() && !OsmTags.IsList(text))
            return isNeeded ? cells.Optional("lanes") : cells.IfSound("lanes");

        double? lanes = OsmTags.Lanes(text);
        if (lanes is null)
            cells.Note("lanes", "is no number, so the link has one lane");
        else if (PlainNumber.Parse(text) is null)
            cells.Note("lanes", "is a list, of which the fewest are taken");

        // OpenStreetMap counts the lanes of both directions.
        return _dialect.HasOsmTags() && isTwoWay && lanes > 0 ? Math.Max(lanes.Value / 2, 1) : lanes;
    }
}
