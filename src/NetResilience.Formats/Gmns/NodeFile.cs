using NetResilience.Formats.Geo;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
using NetResilience.Networks.Generators;
using NetTopologySuite.Geometries;
using Position = NetResilience.Networks.Position;

namespace NetResilience.Formats.Gmns;

internal sealed record NodeRow(Node Node, int Line, (double Production, double Attraction)? Ends = null);

/// <summary>The nodes of a table or of GeoJSON points, in the order of their ids.</summary>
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

    // Columns that are usual in GMNS and not used here, so they get no warning.
    private static readonly string[] Descriptive =
    [
        "zcoord",
        "ctrltype",
        "controltype",
        "parentnodeid",
        "districtid",
        "osmnodeid",
        "population",
        "notes",
    ];

    public static NodeFile Read(TextFile file, InputLog log)
    {
        bool isJson = file.Beginning().AsSpan().TrimStart() is ['{', ..];
        NodeFile read = isJson ? ReadPoints(file) : ReadTable(file, log);
        NodeRow[] rows = [.. read.Rows.OrderBy(row => row.Node.Id, NaturalOrder.Instance)];
        for (int i = 1; i < rows.Length; i++)
        {
            if (rows[i].Node.Id == rows[i - 1].Node.Id)
            {
                throw new InputException(
                    file.Path,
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

    /// <summary>
    /// The nodes, with a zone id only where that zone's trips start and end. In some files <c>zone_id</c> marks
    /// those nodes; in others it is the area that any node lies in.
    /// </summary>
    public Node[] WithCentroids(InputLog log)
    {
        Node[] nodes = [.. Rows.Select(row => row.Node)];
        IEnumerable<IGrouping<string?, int>> sharedZones = Enumerable
            .Range(0, nodes.Length)
            .GroupBy(node => nodes[node].ZoneId)
            .Where(zone => zone.Key is not null && zone.Count() > 1);
        int areas = 0;
        int areasNamedForNode = 0;
        foreach (IGrouping<string?, int> zone in sharedZones)
        {
            int[] centroids = [.. zone.Where(node => !nodes[node].AllowsThroughTraffic)];
            if (centroids.Length == 1)
            {
                RemoveZoneIds(nodes, zone.Except(centroids));
            }
            else if (zone.Key is "0" or "-1")
            {
                // These ids stand for no zone.
                RemoveZoneIds(nodes, zone);
            }
            else
            {
                areas++;
                if (zone.Any(node => nodes[node].Id == zone.Key))
                    areasNamedForNode++;
            }
        }

        if (areas == 0 || areasNamedForNode < 0.9 * areas)
            return nodes;

        log.Warn(
            Path,
            null,
            "zones have several nodes and none is marked as the centroid, "
                + "so a zone's trips start and end at the node that has the zone's id"
        );
        return [.. nodes.Select(node => node with { ZoneId = null })];
    }

    private static void RemoveZoneIds(Node[] nodes, IEnumerable<int> indices)
    {
        foreach (int node in indices)
            nodes[node] = nodes[node] with { ZoneId = null };
    }

    private static NodeFile ReadTable(TextFile file, InputLog log)
    {
        static bool IsQuiet(string header) => Descriptive.Contains(ColumnNames.Simplify(header));
        var table = Table.Read(file, log, Columns, "node_id", IsQuiet);
        table.Require("node_id");
        bool isGeographic =
            table.Has("y_coord") && table.SpellingOf("y_coord").StartsWith("lat", StringComparison.Ordinal);
        var rows = new List<NodeRow>();
        foreach (TableRow row in table.Stream())
        {
            if (rows.Count == InputLimits.Nodes)
                throw row.Error(Wording.OverLimit(InputLimits.Nodes, "nodes"));
            Node node = ReadNode(row, isGeographic);
            bool hasEnds = row.Has("production") || row.Has("attraction");
            rows.Add(new NodeRow(node, row.Line, hasEnds ? TripFile.EndsOf(table, row) : null));
        }

        return new NodeFile(file.Path, rows, isGeographic ? NetworkInfo.Wgs84 : null);
    }

    private static Node ReadNode(TableRow row, bool isGeographic)
    {
        Position? position = ReadPosition(row);
        if (isGeographic && position is { } place && (Math.Abs(place.X) > 180 || Math.Abs(place.Y) > 90))
            throw row.Error("the longitude or the latitude is out of range; are the two swapped?");
        bool isCentroid = row.Flag("is_centroid") ?? IsCentroid(row.TextOrNull("node_type"));
        return new Node(row.Id("node_id"), !isCentroid)
        {
            Name = row.TextOrNull("name"),
            Position = position,
            ZoneId = row.Has("zone_id") ? row.Id("zone_id") : null,
        };
    }

    private static Position? ReadPosition(TableRow row)
    {
        if (row.Has("x_coord") || row.Has("y_coord"))
            return new Position(row.Number("x_coord"), row.Number("y_coord"));
        return row.Has("geometry") ? WellKnownText.Point(row) : null;
    }

    private static bool IsCentroid(string? nodeType) => "centroid".Equals(nodeType, StringComparison.OrdinalIgnoreCase);

    private static NodeFile ReadPoints(TextFile file)
    {
        var points = GeoJsonFile.Read(file);
        NodeRow[] rows = [.. points.Features.Select(feature => ReadPoint(file.Path, feature))];
        string? crs = points.Crs;
        if (crs is null && Geography.IsGeographic(rows.Select(row => row.Node), NetworkInfo.Wgs84))
            crs = NetworkInfo.Wgs84;
        return new NodeFile(file.Path, rows, crs);
    }

    private static NodeRow ReadPoint(string path, Feature feature)
    {
        string? id = feature["node_id"] ?? feature["node"] ?? feature["id"];
        if (id is null)
            throw new InputException(path, feature.Line, "the feature has no property node_id or id");
        if (feature.Geometry is not Point { IsEmpty: false } point || !double.IsFinite(point.X + point.Y))
            throw new InputException(path, feature.Line, $"node {id} is not a point");

        string? zone = feature["zone_id"];
        var node = new Node(TableRow.Whole(id), !IsCentroid(feature["node_type"]))
        {
            Name = feature["name"],
            Position = new Position(point.X, point.Y),
            ZoneId = string.IsNullOrEmpty(zone) ? null : TableRow.Whole(zone),
        };
        return new NodeRow(node, feature.Line);
    }
}
