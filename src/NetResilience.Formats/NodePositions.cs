using NetResilience.Formats.Geo;
using NetResilience.Formats.Gmns;
using NetResilience.Formats.Text;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Places the nodes of a network that is already read, from a TNTP, CSV or GeoJSON file.</summary>
internal static class NodePositions
{
    public static Network Read(string path, Network network, InputLog log)
    {
        var file = new TextFile(path, log);
        if (TntpLines.IsTntp(file))
            return TntpNodesReader.Read(file, network, log);
        var placed = NodeFile.Read(file, log);
        var placer = new NodePlacer(path, network);
        foreach (NodeRow row in placed.Rows)
            placer.Place(network.FindNode(row.Node.Id), row.Line, row.Node.Position, row.Node.Name);
        network = placer.Finish(network.Info with { Crs = placed.Crs }, log);
        if (placed.Rows.Any(DescribesZone))
            log.Warn(path, null, "only positions and names are taken from this file; the network has its own zones");
        return network;
    }

    private static bool DescribesZone(NodeRow row) =>
        row.Ends is not null || !row.Node.AllowsThroughTraffic || (row.Node.ZoneId ?? row.Node.Id) != row.Node.Id;
}
