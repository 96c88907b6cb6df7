using System.Collections.Immutable;
using System.Globalization;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Reads the rows of a table of links in any dialect.</summary>
internal sealed class LinkTable
{
    private readonly CapacityReader _capacities;
    private readonly bool _hasDirectionalColumns;
    private readonly Lazy<Dictionary<string, string>?> _geometries;
    private readonly LineTally _flaggedTwoWay = new();

    // Each node's id is kept once, however many rows have it. Names of roads repeat too.
    private readonly HashSet<string> _nodeIds = [];
    private readonly HashSet<string> _names = [];

    /// <param name="geometries">Opens the table that <c>geometry_id</c> refers to, if there is one.</param>
    public LinkTable(TableFile file, bool isGmns, Func<TableFile?> geometries, ReadingOptions options, InputLog log)
    {
        Table = Table.Read(file, LinkColumns.Request(options.Columns), log);
        HasNodeIds = Table.Has("from_node_id") || Table.Has("to_node_id");
        if (HasNodeIds || !(Table.Has("geometry") || Table.Source is Layer { Kind: GeometryKind.Line }))
            Table.Require("from_node_id", "to_node_id");
        Table.RefuseMoreRowsThan(InputLimits.Links, "links");
        Dialect = Dialects.Recognise(Table, isGmns);
        AssumeIds(log);
        _hasDirectionalColumns = Dialects.HasDirectionalColumns(Table);
        _capacities = new CapacityReader(Table, Dialect, isGmns, options);
        Costs = new CostReader(Table, Dialect, options);
        _geometries = new(() => geometries() is { } shapes ? ReadGeometries(shapes, log) : null);

        Rows = ReadRows();
        _names.Clear();
        _names.TrimExcess();
        _capacities.Report(log);
        Costs.Report(log);
        log.WarnOfLines(
            Table.Path,
            _flaggedTwoWay,
            $"dir_flag is 0 and directed is not given, so the link is read as two-way"
        );
        if (Dialect.HasOsmTags() && Table.Has("lanes"))
            log.Assume($"The lanes of a two-way road are those of both directions, as in OpenStreetMap.");
    }

    public Table Table { get; }

    public Dialect Dialect { get; }

    public CostReader Costs { get; }

    /// <summary>False if only the ends of the links' lines tell where they meet.</summary>
    public bool HasNodeIds { get; }

    /// <summary>In the order of their ids.</summary>
    public List<LinkRow> Rows { get; }

    /// <summary>True if some row has the node, even one that is left out for having no cars.</summary>
    public bool Mentions(string nodeId) => _nodeIds.Contains(nodeId);

    /// <summary>The ids of the links' ends, in order.</summary>
    public IEnumerable<string> NodeIds()
    {
        HashSet<string> ids = [];
        foreach (LinkRow row in Rows)
        {
            ids.Add(row.From);
            ids.Add(row.To);
        }

        return ids.Order(NaturalOrder.Instance);
    }

    private static string Shared(HashSet<string> texts, string text)
    {
        if (texts.TryGetValue(text, out string? known))
            return known;
        texts.Add(text);
        return text;
    }

    private static int ById(LinkRow one, LinkRow other)
    {
        int order = NaturalOrder.Instance.Compare(one.Id, other.Id);
        return order != 0 ? order : one.Line.CompareTo(other.Line);
    }

    private static Dictionary<string, string> ReadGeometries(TableFile file, InputLog log)
    {
        var shapes = new Dictionary<string, string>();
        foreach (TableRow row in Table.Read(file, new ColumnRequest(["geometry_id", "geometry"]), log).Stream())
        {
            if (!shapes.TryAdd(row.Id("geometry_id"), row.Text("geometry")))
                throw row.Error($"geometry {row.Id("geometry_id")} is already listed");
        }

        return shapes;
    }

    private void AssumeIds(InputLog log)
    {
        if (Table.Has("link_id"))
            return;
        if (Table.Source is Layer { KeyColumn: { } key })
        {
            Table.Header.Adopt("link_id", key);
            log.Assume($"A link's id is its feature's, in the column {Wording.Quote(Table.Header.NameOf("link_id"))}.");
        }
        else
        {
            log.Assume($"A link's id is the number of its row, from 1.");
        }
    }

    private List<LinkRow> ReadRows()
    {
        var rows = new List<LinkRow>();
        int number = 0;
        bool isSorted = true;
        foreach (TableRow row in Table.Stream())
        {
            if (++number > InputLimits.Links)
                throw row.Error(Wording.OverLimit(InputLimits.Links, "links"));
            if (!LinkUses.AdmitCars(row))
            {
                _nodeIds.UnionWith(TableRow.LinkColumns.Skip(1).Where(row.Has).Select(row.Id));
                continue;
            }

            rows.Add(Read(row, number));
            isSorted &= rows.Count == 1 || ById(rows[^2], rows[^1]) < 0;
        }

        if (rows.Count == 0)
            throw Table.Error("the table lists no link that cars may use");
        if (!isSorted)
            rows.Sort(ById);
        return rows;
    }

    private LinkRow Read(TableRow row, int number)
    {
        var link = new LinkRow
        {
            Line = row.Line,
            Id = Table.Has("link_id") ? row.Id("link_id") : number.ToString(CultureInfo.InvariantCulture),
            From = HasNodeIds ? Shared(_nodeIds, row.Id("from_node_id")) : "",
            To = HasNodeIds ? Shared(_nodeIds, row.Id("to_node_id")) : "",
            Name = row.TextOrNull("name") is { } name ? Shared(_names, name) : null,
            Shape = Shape(row),
        };
        bool isAgainstRow = ReadTravel(row, link);
        if (isAgainstRow)
            link.TurnRound();
        ReadValues(row, link, isAgainstRow ? Link.Backward : Link.Forward);
        if (_hasDirectionalColumns && link.Travel == Travel.TwoWay)
        {
            link.Return = new LinkRow
            {
                Line = link.Line,
                Id = link.Id,
                From = link.To,
                To = link.From,
                Name = link.Name,
                Shape = [.. link.Shape.Reverse()],
            };
            ReadValues(row, link.Return, Link.Backward);
        }

        return link;
    }

    private void ReadValues(TableRow row, LinkRow link, string direction)
    {
        var cells = new DirectedCells(Table, row, _hasDirectionalColumns ? direction : null);
        _capacities.Read(cells, link);
        Costs.Read(cells, link);
    }

    // Returns true for a one-way link that runs from the row's second node to its first.
    private bool ReadTravel(TableRow row, LinkRow link)
    {
        string column = row.HasValue("direction") ? "direction" : "directed";
        if (!row.HasValue(column))
        {
            link.Travel = TravelWithoutFlag(row);
            return false;
        }

        string text = row.Text(column);
        bool isAgainstRow = text is "-1" or "-1.0" or "reverse";
        if (column == "direction" && !isAgainstRow && PlainNumber.Parse(text) is not (0 or 1))
            throw row.Error($"direction {Wording.Quote(text)} is not 1, 0 (both ways) or -1");
        link.Travel = isAgainstRow || row.Flag(column) == true ? Travel.OneWay : Travel.TwoWay;
        return isAgainstRow;
    }

    private Travel TravelWithoutFlag(TableRow row)
    {
        if (row.HasValue("dir_flag") && row.Number("dir_flag") == 0)
        {
            _flaggedTwoWay.Add(row.Line);
            return Travel.TwoWay;
        }

        if (!_hasDirectionalColumns)
            return Travel.Unstated;
        bool hasReturn = Table.Header.Columns.Any(column =>
            column.EndsWith(Link.Backward, StringComparison.Ordinal) && row.HasValue(column)
        );
        Table.NoteCell(
            "direction",
            "is not given, so the link is two-way if it has any value for the way back",
            row.Line
        );
        return hasReturn ? Travel.TwoWay : Travel.OneWay;
    }

    private ImmutableArray<Position> Shape(TableRow row)
    {
        ImmutableArray<Position> own = Shapes.Line(row);
        if (!own.IsEmpty || !row.Has("geometry_id") || _geometries.Value is not { } shapes)
            return own;
        ImmutableArray<Position> shared = shapes.TryGetValue(row.Id("geometry_id"), out string? text)
            ? Shapes.Line(text)
            : [];
        if (shared.IsEmpty)
            row.Note("geometry_id", "names no line in the table of geometries, so the link has no shape");
        return shared;
    }
}
