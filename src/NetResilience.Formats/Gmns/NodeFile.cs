using NetResilience.Formats.Geo;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;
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
        NodeFile read = file.Beginning().AsSpan().TrimStart() is ['{', ..] ? ReadPoints(file) : ReadTable(file, log);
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

        return rows.Length > 0
            ? read with
            {
                Rows = rows,
            }
            : throw new InputException(file.Path, null, "the file lists no node");
    }

    /// <summary>The positions that a TNTP node file gives to nodes with these ids.</summary>
    public static NodeFile ReadTntp(TextFile file, IEnumerable<string> ids, InputLog log) =>
        new(
            file.Path,
            [
                .. TntpNodesReader
                    .Read(file, new Network(ids.Select(id => new Node(id)), []), log)
                    .Nodes.Select(node => new NodeRow(node, 0)),
            ],
            null
        );

    /// <summary>
    /// The nodes, with a zone id only where that zone's trips start and end. In some files <c>zone_id</c> marks
    /// those nodes; in others it is the area that any node lies in.
    /// </summary>
    public Node[] WithCentroids(InputLog log)
    {
        Node[] nodes = [.. Rows.Select(row => row.Node)];
        var areas = new List<(string Zone, int[] Nodes)>();
        foreach (
            IGrouping<string?, int> zone in Enumerable
                .Range(0, nodes.Length)
                .GroupBy(node => nodes[node].ZoneId)
                .Where(zone => zone.Key is not null && zone.Count() > 1)
        )
        {
            int[] centroids = [.. zone.Where(node => !nodes[node].AllowsThroughTraffic)];
            if (centroids.Length == 1 || zone.Key is "0" or "-1")
            {
                Array.ForEach([.. zone.Except(centroids.Length == 1 ? centroids : [])], node =>
                    nodes[node] = nodes[node] with { ZoneId = null }
                );
            }
            else
            {
                areas.Add((zone.Key!, [.. zone]));
            }
        }

        if (
            areas.Count == 0
            || areas.Count(area => area.Nodes.Any(node => nodes[node].Id == area.Zone)) < 0.9 * areas.Count
        )
        {
            return nodes;
        }

        log.Warn(
            Path,
            null,
            "zones have several nodes and none is marked as the centroid, so a zone's trips start and end at the node that has the zone's id"
        );
        return [.. nodes.Select(node => node with { ZoneId = null })];
    }

    private static NodeFile ReadTable(TextFile file, InputLog log)
    {
        var table = Table.Read(file, log, Columns, "node_id", header =>
            Descriptive.Contains(ColumnNames.Simplify(header))
        );
        table.Require("node_id");
        bool isGeographic =
            table.Has("y_coord") && table.SpellingOf("y_coord").StartsWith("lat", StringComparison.Ordinal);
        var rows = new List<NodeRow>();
        foreach (TableRow row in table.Stream())
        {
            if (rows.Count == InputLimits.Nodes)
                throw row.Error(Wording.OverLimit(InputLimits.Nodes, "nodes"));
            Position? position =
                row.Has("x_coord") || row.Has("y_coord") ? new Position(row.Number("x_coord"), row.Number("y_coord"))
                : row.Has("geometry") ? WellKnownText.Point(row)
                : null;
            if (isGeographic && position is { } place && (Math.Abs(place.X) > 180 || Math.Abs(place.Y) > 90))
                throw row.Error("the longitude or the latitude is out of range; are the two swapped?");
            bool isCentroid = row.Flag("is_centroid")
                ?? "centroid".Equals(row.TextOrNull("node_type"), StringComparison.OrdinalIgnoreCase);
            var node = new Node(row.Id("node_id"), !isCentroid)
            {
                Name = row.TextOrNull("name"),
                Position = position,
                ZoneId = row.Has("zone_id") ? row.Id("zone_id") : null,
            };
            rows.Add(
                new NodeRow(
                    node,
                    row.Line,
                    row.Has("production") || row.Has("attraction") ? TripFile.EndsOf(table, row) : null
                )
            );
        }

        return new NodeFile(file.Path, rows, isGeographic ? NetworkInfo.Wgs84 : null);
    }

    private static NodeFile ReadPoints(TextFile file)
    {
        var points = GeoJsonFile.Read(file);
        NodeRow Row(Feature feature)
        {
            string id = feature["node_id"]
                ?? feature["node"]
                ?? feature["id"]
                ?? throw new InputException(file.Path, feature.Line, "the feature has no property node_id or id");
            Position position =
                feature.Geometry is Point { IsEmpty: false } point && double.IsFinite(point.X + point.Y)
                    ? new Position(point.X, point.Y)
                    : throw new InputException(file.Path, feature.Line, $"node {id} is not a point");
            bool isCentroid = "centroid".Equals(feature["node_type"], StringComparison.OrdinalIgnoreCase);
            string? zone = feature["zone_id"] is { Length: > 0 } given ? TableRow.Whole(given) : null;
            return new NodeRow(
                new Node(TableRow.Whole(id), !isCentroid)
                {
                    Name = feature["name"],
                    Position = position,
                    ZoneId = zone,
                },
                feature.Line
            );
        }

        NodeRow[] rows = [.. points.Features.Select(Row)];
        return new NodeFile(
            file.Path,
            rows,
            points.Crs
                ?? (Geography.IsGeographic(rows.Select(row => row.Node), NetworkInfo.Wgs84) ? NetworkInfo.Wgs84 : null)
        );
    }
}
