using NetResilience.Formats.Geo;
using NetResilience.Formats.Gmns;
using NetResilience.Formats.Sources;
using NetResilience.Formats.Tables;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>
/// Places the nodes of a network that is already read, from a TNTP file, a table or a layer of points.
/// </summary>
internal static class NodePositions
{
    /// <param name="shapesCrs">
    /// The system of the links' lines, if they declare one, into which the nodes are moved.
    /// </param>
    public static Network Read(
        string path,
        Network network,
        InputLog log,
        ColumnChoices? choices = null,
        string? shapesCrs = null
    )
    {
        var file = TableFile.Open(path, log);
        if (TntpLines.IsTntp(file))
            return TntpNodesReader.Read(file.Text!, network, log);
        NodeFile placed = NodeFile.Read(NetworkTables.NodesIn(file) ?? file, choices, log).MovedTo(shapesCrs);
        var placer = new NodePlacer(path, network);
        foreach (NodeRow row in placed.Rows)
            placer.Place(network.FindNode(row.Node.Id), row.Line, row.Node.Position, row.Node.Name);
        network = placer.Finish(network.Info with { Crs = shapesCrs ?? placed.Crs }, log);
        if (placed.Rows.Any(DescribesZone))
            log.Warn(path, null, "only positions and names are taken from this file; the network has its own zones");
        return network;
    }

    private static bool DescribesZone(NodeRow row) =>
        row.Ends is not null || !row.Node.AllowsThroughTraffic || (row.Node.ZoneId ?? row.Node.Id) != row.Node.Id;
}
