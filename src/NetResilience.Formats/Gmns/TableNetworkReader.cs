using NetResilience.Formats.Sources;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>A network that was read from tables.</summary>
/// <param name="NodeFile">Null if its nodes are only the links' ends.</param>
internal sealed record TableNetwork(Network Network, NodeFile? NodeFile, Dialect Dialect);

/// <summary>Reads a network's links and nodes from its tables, and warns of what looks wrong in them.</summary>
/// <param name="nodesPath">A file of nodes that the user names.</param>
internal sealed class TableNetworkReader(NetworkTables tables, string? nodesPath, ReadingOptions options, InputLog log)
{
    /// <param name="place">Moves a network's nodes to where the user's file has them, in the given system.</param>
    public TableNetwork Read(Func<Network, string?, Network> place)
    {
        var links = new LinkTable(tables.Links, tables.IsGmns, () => tables.Open("geometry", log), options, log);
        log.Dialect = links.Dialect.Name();
        GmnsConfig config = tables.Open("config", log) is { } settings
            ? GmnsConfig.Read(settings, log)
            : new GmnsConfig();
        string? shapesCrs = CrsOfShapes(links, config);
        TableFile? ownNodes = tables.Open("node", log);
        NodeFile? nodeFile = ReadNodeFile(ownNodes, links)?.MovedTo(shapesCrs);
        Network nodes = NodesOf(links, nodeFile, shapesCrs ?? config.Crs ?? nodeFile?.Crs);

        // A network's own node table keeps its zones; the user's file then only places them.
        if (ownNodes is not null && nodesPath is not null)
            nodes = place(nodes, shapesCrs);
        if (nodeFile is not null)
            WarnOfUnusedNodes(nodeFile, links);
        WarnOfLookAlikes(links, nodes);
        new LinkDirections(links, log).Settle(nodes);

        bool hasOwnTimes =
            links.Costs.HasReadTimes && 2 * links.Rows.Count(row => row.Time is not null) > links.Rows.Count;
        Network network = new NetworkBuilder(links, nodes, config, options, log).Build();
        FieldText? fault = hasOwnTimes
            ? SpeedCheck.FindInTimes(network, links.Costs.TimeOverLengthAndSpeed)
            : SpeedCheck.Find(network);
        if (fault is not null)
        {
            log.Warn(links.Table.Path, null, fault.Value);
            network = network.With(
                network.Info with
                {
                    Notice = $"{network.Info.Notice} {SpeedCheck.Notice}".TrimStart(),
                }
            );
        }

        return new TableNetwork(network, nodeFile, links.Dialect);
    }

    // GeoJSON is in longitudes and latitudes unless it says otherwise, or plainly is not.
    private static string? CrsOfShapes(LinkTable links, GmnsConfig config)
    {
        if (links.Table.Crs is not null || links.Table.Source is not GeoJsonLayer || config.Crs is not null)
            return links.Table.Crs;
        IEnumerable<Node> starts = links
            .Rows.Where(row => !row.Shape.IsEmpty)
            .Select(row => new Node("") { Position = row.Shape[0] });
        return Geography.IsGeographic(starts, NetworkInfo.Wgs84) ? NetworkInfo.Wgs84 : null;
    }

    private NodeFile? ReadNodeFile(TableFile? own, LinkTable links)
    {
        TableFile? file = own ?? (nodesPath is null ? null : TableFile.Open(nodesPath, log));
        if (file is null)
            return null;
        if (!TntpLines.IsTntp(file))
            return NodeFile.Read(NetworkTables.NodesIn(file) ?? file, options.Columns, log);
        if (!links.HasNodeIds)
            throw new InputException(file.Path, null, "a TNTP node file can place only links that have node ids");
        return NodeFile.ReadTntp(file.Text!, links.NodeIds(), log);
    }

    // A network without links.
    private Network NodesOf(LinkTable links, NodeFile? file, string? crs)
    {
        var info = new NetworkInfo { Crs = crs };
        Node[] listed = file is null ? [] : Centroids.Of(file, log);
        if (!links.HasNodeIds)
            return new Network(LineTopology.Join(links, listed, crs, log), []) { Info = info };
        if (file is not null)
            return new Network(WithUnlisted(listed, links), []) { Info = info };
        return LineEnds.Place(new Network(links.NodeIds().Select(id => new Node(id)), []) { Info = info }, links.Rows);
    }

    // A node that the node file lacks may be a mistyped id, unless a line shows where it is.
    private IEnumerable<Node> WithUnlisted(Node[] listed, LinkTable links)
    {
        HashSet<string> known = [.. listed.Select(node => node.Id)];
        List<LinkRow> rows = links.Rows.FindAll(row => !known.Contains(row.From) || !known.Contains(row.To));
        if (rows.Count == 0 || rows.Exists(row => row.Shape.IsEmpty))
            return listed;
        string[] ends = [.. rows.Select(row => row.From).Union(rows.Select(row => row.To))];
        Network placed = LineEnds.Place(new Network(ends.Select(id => new Node(id)), []), rows);
        Node[] added =
        [
            .. placed.Nodes.Where(node => !known.Contains(node.Id)).OrderBy(node => node.Id, NaturalOrder.Instance),
        ];
        string ids = Wording.Some([.. added.Select(node => node.Id)]);
        log.Warn(
            links.Table.Path,
            rows.Min(row => row.Line),
            $"the node file lacks {Wording.Count(added.Length, "node")} of the links, read as plain "
                + $"junctions at the ends of their lines: {ids}"
        );
        return listed.Concat(added).OrderBy(node => node.Id, NaturalOrder.Instance);
    }

    private void WarnOfUnusedNodes(NodeFile file, LinkTable links)
    {
        Func<string, bool> isUsed = links.HasNodeIds ? links.Mentions : links.NodeIds().ToHashSet().Contains;
        var unused = new LineTally(file.Rows.Where(row => !isUsed(row.Node.Id)).Select(row => row.Line));
        log.WarnOfLines(file.Path, unused, $"no link touches this node");
    }

    private void WarnOfLookAlikes(LinkTable links, Network nodes)
    {
        LookAlikeIds.Warn(links.Table.Path, nodes.Nodes.Select(node => node.Id), "nodes", log);
        LookAlikeIds.Warn(links.Table.Path, links.Rows.Select(row => row.Id), "links", log);
    }
}
