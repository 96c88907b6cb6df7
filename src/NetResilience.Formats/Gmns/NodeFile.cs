using NetResilience.Formats.Coordinates;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Formats.Gmns;

internal sealed record NodeRow(Node Node, int Line, (double Production, double Attraction)? Ends = null);

/// <summary>The nodes of a table or of a layer of points, in the order of their ids.</summary>
/// <param name="Crs">The system that the file itself implies.</param>
internal sealed record NodeFile(string Path, IReadOnlyList<NodeRow> Rows, string? Crs)
{
    private static readonly string[] Columns =
    [
        "node_id",
        "name",
        "x_coord",
        "y_coord",
        "geometry",
        "zone_id",
        "node_type",
        "is_centroid",
        "production",
        "attraction",
    ];

    private static readonly string[] Descriptive = (
        "zcoord ctrltype controltype controltypename parentnodeid districtid osmnodeid osmid osmhighway "
        + "population notes "
        + "isboundary activitytype poiid intersectionid modes linktypes streetcount highway ref"
    ).Split(' ');

    public static NodeFile Read(TableFile file, ColumnChoices? choices, InputLog log)
    {
        NodeFile read = ReadTable(file, choices, log);
        NodeRow[] rows = [.. read.Rows.OrderBy(row => row.Node.Id, NaturalOrder.Instance)];
        for (int i = 1; i < rows.Length; i++)
        {
            if (rows[i].Node.Id == rows[i - 1].Node.Id)
            {
                throw new InputException(
                    read.Path,
                    rows[i].Line,
                    $"node {rows[i].Node.Id} is already listed on line {rows[i - 1].Line}"
                );
            }
        }

        if (rows.Length == 0)
            throw new InputException(file.Path, null, "the file lists no node");
        return read with { Rows = rows };
    }

    /// <summary>The positions that a TNTP node file gives to nodes with these ids.</summary>
    public static NodeFile ReadTntp(TextFile file, IEnumerable<string> ids, InputLog log)
    {
        var unplaced = new Network(ids.Select(id => new Node(id)), []);
        Network placed = TntpNodesReader.Read(file, unplaced, log);
        return new NodeFile(file.Path, [.. placed.Nodes.Select(node => new NodeRow(node, 0))], Crs: null);
    }

    /// <summary>The productions and attractions of the rows that give any.</summary>
    public IEnumerable<TripEnds> TripEnds(Network network)
    {
        foreach (NodeRow row in Rows)
        {
            if (row.Ends is { } ends)
                yield return new TripEnds(network.FindNode(row.Node.Id)!.Value, ends.Production, ends.Attraction);
        }
    }

    /// <summary>The same nodes in another system, if both are known.</summary>
    /// <exception cref="InputException">That change of system is not made.</exception>
    public NodeFile MovedTo(string? crs)
    {
        if (Reprojection.Between(Crs, crs, Path) is not { } move)
            return this;
        NodeRow Moved(NodeRow row) =>
            row.Node.Position is { } position ? row with { Node = row.Node with { Position = move(position) } } : row;
        return new NodeFile(Path, [.. Rows.Select(Moved)], crs);
    }

    private static NodeFile ReadTable(TableFile file, ColumnChoices? choices, InputLog log)
    {
        var request = new ColumnRequest(Columns)
        {
            IdColumn = "node_id",
            Descriptive = Descriptive,
            Choices = choices,
        };
        var table = Table.Read(file, request, log);
        table.Require("node_id");
        table.RefuseMoreRowsThan(InputLimits.Nodes, "nodes");
        bool hasPoints = table.Source is Layer { Kind: not GeometryKind.None };
        bool isGeographic =
            !hasPoints && table.SpellingOf("y_coord")?.StartsWith("lat", StringComparison.Ordinal) == true;
        var rows = new List<NodeRow>();
        foreach (TableRow row in table.Stream())
        {
            if (rows.Count == InputLimits.Nodes)
                throw row.Error(Wording.OverLimit(InputLimits.Nodes, "nodes"));
            Node node = ReadNode(row, hasPoints ? Shapes.Point(row) : ReadPosition(row), isGeographic);
            bool hasEnds = row.HasValue("production") || row.HasValue("attraction");
            rows.Add(new NodeRow(node, row.Line, hasEnds ? TripFile.EndsOf(table, row) : null));
        }

        // GeoJSON is in longitudes and latitudes unless it says otherwise, or plainly is not.
        isGeographic |=
            table.Source is GeoJsonLayer && Geography.IsGeographic(rows.Select(row => row.Node), NetworkInfo.Wgs84);
        return new NodeFile(table.Path, rows, table.Crs ?? (isGeographic ? NetworkInfo.Wgs84 : null));
    }

    private static Node ReadNode(TableRow row, Position? position, bool isGeographic)
    {
        if (isGeographic && position is { } place && (Math.Abs(place.X) > 180 || Math.Abs(place.Y) > 90))
            throw row.Error("the longitude or the latitude is out of range; are the two swapped?");
        bool isCentroid = row.Flag("is_centroid") ?? IsCentroid(row.TextOrNull("node_type"));
        return new Node(row.Id("node_id"), !isCentroid)
        {
            Name = row.TextOrNull("name"),
            Position = position,
            ZoneId = row.TextOrNull("zone_id") is not null ? row.Id("zone_id") : null,
        };
    }

    private static Position? ReadPosition(TableRow row)
    {
        if (!row.HasValue("x_coord") && !row.HasValue("y_coord"))
            return Shapes.Point(row);
        if (row.NumberOrNull("x_coord") is { } x && row.NumberOrNull("y_coord") is { } y)
            return new Position(x, y);
        row.Note("x_coord", "and the other coordinate are not two numbers, so the node has no position");
        return null;
    }

    private static bool IsCentroid(string? nodeType) => "centroid".Equals(nodeType, StringComparison.OrdinalIgnoreCase);
}
