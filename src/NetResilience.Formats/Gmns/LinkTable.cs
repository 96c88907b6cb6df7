using System.Collections.Immutable;
using System.Globalization;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Reads the rows of a GMNS <c>link.csv</c>, or of any table of links with common column names.</summary>
internal sealed class LinkTable
{
    // As in Rahdar, Wang, Dong and Hu (2022), whose table gives lanes alone.
    private const double LaneCapacity = 2000;

    private static readonly string[] Columns =
    [
        "link_id",
        "from_node_id",
        "to_node_id",
        "capacity",
        "length",
        "free_speed",
        "lanes",
        "name",
        "directed",
        "dir_flag",
        "capacity_per_lane",
        "vdf_cap",
        "vdf_fftt",
        "vdf_alpha",
        "vdf_beta",
        "vdf_delay",
        "toll",
        "allowed_uses",
        "geometry",
        "geometry_id",
    ];

    // Columns that are usual in GMNS and not used here, so they get no warning.
    private static readonly string[] Descriptive =
    [
        "parentlinkid",
        "grade",
        "facilitytype",
        "linktype",
        "linktypename",
        "bikefacility",
        "pedfacility",
        "parking",
        "jurisdiction",
        "rowwidth",
        "osmwayid",
        "notes",
    ];

    private static readonly string[] NotCars =
    [
        "walk",
        "w",
        "pedestrian",
        "bike",
        "b",
        "bicycle",
        "bus",
        "transit",
        "rail",
        "railway",
        "tram",
        "aeroway",
    ];

    private readonly bool _isPerLane;
    private readonly double _minutesPerTimeUnit;
    private readonly List<int> _flaggedTwoWay = [];
    private readonly List<int> _closed = [];
    private readonly List<int> _notForCars = [];
    private readonly Lazy<Dictionary<string, TableRow>?> _geometries;

    /// <param name="geometryPath">The table that <c>geometry_id</c> refers to, if there is one.</param>
    public LinkTable(TextFile file, bool isGmns, string? geometryPath, InputLog log)
    {
        Table = Table.Read(file, log, Columns, "link_id", header => Descriptive.Contains(ColumnNames.Simplify(header)));
        Table.Require("from_node_id", "to_node_id");
        if (!HasCapacityColumn)
        {
            if (!Table.Has("lanes"))
                throw Table.Error("the column capacity is missing");
            string warning = $"the column capacity is missing, so each lane carries {LaneCapacity} vehicles";
            log.Warn(file.Path, Table.HeaderLine, warning);
        }

        _isPerLane = isGmns || Table.SpellingOf("from_node_id") == "fromnodeid" || Table.UnitOf("capacity") == "vphpl";
        _minutesPerTimeUnit = Unit("vdf_fftt", Units.Minutes, "min, h, s") ?? 1;
        _geometries = new(() => geometryPath is null ? null : ReadGeometries(geometryPath, log));

        List<LinkRow> rows = ReadRows();
        Rows = [.. rows.OrderBy(row => row.Id, NaturalOrder.Instance)];
        if (!isGmns)
            WarnOfAmbiguousCapacity(rows, log);
        if (!Table.Has("link_id"))
            WarnOfParallelLinks(rows, log);
        WarnOfInterpretations(log);
    }

    public Table Table { get; }

    /// <summary>In the order of their ids.</summary>
    public IReadOnlyList<LinkRow> Rows { get; }

    private bool HasCapacityColumn => Table.Has("capacity") || Table.Has("capacity_per_lane") || Table.Has("vdf_cap");

    /// <summary>The ids of the links' ends, in order.</summary>
    public IEnumerable<string> NodeIds() =>
        Rows.SelectMany(row => (string[])[row.From, row.To]).Distinct().Order(NaturalOrder.Instance);

    /// <summary>The unit in a column's header, if it has one.</summary>
    public T? Unit<T>(string column, Func<string, T?> parse, string choices)
        where T : struct
    {
        if (Table.UnitOf(column) is not { } unit)
            return null;
        return parse(unit) ?? throw Table.Error($"the unit {Wording.Quote(unit)} of {column} is not one of {choices}");
    }

    private static bool ExcludesCars(TableRow row)
    {
        if (!row.Has("allowed_uses"))
            return false;
        string uses = row.Text("allowed_uses").ToLowerInvariant();
        return uses.Split([',', ';', '|', ' '], StringSplitOptions.RemoveEmptyEntries).All(NotCars.Contains);
    }

    private static Dictionary<string, TableRow> ReadGeometries(string path, InputLog log)
    {
        var shapes = new Dictionary<string, TableRow>();
        foreach (TableRow row in Table.Read(path, log, "geometry_id", "geometry").Rows)
        {
            string id = row.Id("geometry_id");
            if (!shapes.TryAdd(id, row))
                throw row.Error($"geometry {id} is already listed on line {shapes[id].Line}");
        }

        return shapes;
    }

    // In the order of the file.
    private List<LinkRow> ReadRows()
    {
        var rows = new List<LinkRow>();
        foreach (TableRow row in Table.Stream())
        {
            if (rows.Count == InputLimits.Links)
                throw row.Error(Wording.OverLimit(InputLimits.Links, "links"));
            if (ExcludesCars(row))
                _notForCars.Add(row.Line);
            else
                rows.Add(Read(row, number: rows.Count + _notForCars.Count + 1));
        }

        if (rows.Count == 0)
            throw Table.Error("the table lists no link that cars may use");
        return rows;
    }

    private void WarnOfAmbiguousCapacity(List<LinkRow> rows, InputLog log)
    {
        if (!Table.Has("capacity") || Table.UnitOf("capacity") == "vphpl")
            return;
        LinkRow? wide = rows.Find(row => row.Lanes is not (null or 1));
        if (wide is null)
            return;
        string reading = _isPerLane ? "one lane, as in GMNS" : "all lanes";
        log.Warn(
            Table.Path,
            wide.Line,
            $"capacity is read as that of {reading}; "
                + "name the column capacity_per_lane or link_capacity to say which it is"
        );
    }

    private void WarnOfParallelLinks(List<LinkRow> rows, InputLog log)
    {
        IEnumerable<LinkRow> repeats = rows.GroupBy(row => (row.From, row.To)).SelectMany(same => same.Skip(1));
        int[] lines = [.. repeats.Select(row => row.Line).Order()];
        log.WarnOfLines(Table.Path, lines, "an earlier row has the same ends, so this is read as a parallel link");
    }

    private void WarnOfInterpretations(InputLog log)
    {
        log.WarnOfLines(
            Table.Path,
            _flaggedTwoWay,
            "dir_flag is 0 and directed is not given, so the link is read as two-way"
        );
        log.WarnOfLines(Table.Path, _closed, "the link has no capacity or no lanes, so it is read as closed");
        log.WarnOfLines(Table.Path, _notForCars, "allowed_uses has no cars, so the link is left out");
    }

    private LinkRow Read(TableRow row, int number)
    {
        double? lanes = row.Optional("lanes");
        double capacity = lanes == 0 ? 0 : Capacity(row, lanes);
        if (capacity == 0)
            _closed.Add(row.Line);
        bool? directed = row.Flag("directed");
        if (directed is null && row.Has("dir_flag") && row.Number("dir_flag") == 0)
        {
            _flaggedTwoWay.Add(row.Line);
            directed = false;
        }

        return new LinkRow(
            row.Line,
            Table.Has("link_id") ? row.Id("link_id") : number.ToString(CultureInfo.InvariantCulture),
            row.Id("from_node_id"),
            row.Id("to_node_id"),
            IsTwoWay: directed == false,
            capacity,
            row.Optional("length"),
            row.Optional("free_speed"),
            row.Optional("vdf_fftt") * _minutesPerTimeUnit,
            row.Optional("vdf_alpha") ?? 0.15,
            row.Optional("vdf_beta") ?? 4,
            row.Optional("vdf_delay")
        )
        {
            Lanes = lanes,
            Toll = row.Optional("toll") ?? 0,
            Name = row.TextOrNull("name"),
            Shape = Shape(row),
        };
    }

    private double Capacity(TableRow row, double? lanes)
    {
        if (row.Has("vdf_cap"))
            return row.NonNegative("vdf_cap");
        if (row.Has("capacity_per_lane"))
            return row.NonNegative("capacity_per_lane") * (lanes ?? 1);
        if (row.Has("capacity"))
            return row.NonNegative("capacity") * (_isPerLane ? lanes ?? 1 : 1);
        if (HasCapacityColumn)
            throw row.Error("capacity is empty");
        return LaneCapacity * row.NonNegative("lanes");
    }

    private ImmutableArray<Position> Shape(TableRow row)
    {
        if (row.Has("geometry"))
            return WellKnownText.Line(row);
        if (!row.Has("geometry_id") || _geometries.Value is not { } shapes)
            return [];
        if (!shapes.TryGetValue(row.Id("geometry_id"), out TableRow? shape))
            throw row.Error($"geometry.csv has no geometry_id {Wording.Quote(row.Text("geometry_id"))}");
        return WellKnownText.Line(shape);
    }
}
