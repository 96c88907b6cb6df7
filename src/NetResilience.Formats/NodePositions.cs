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
        Node[] nodes = [.. network.Nodes];
        var unknown = new List<int>();
        foreach (NodeRow row in placed.Rows)
        {
            if (network.FindNode(row.Node.Id) is { } node)
                nodes[node] = nodes[node] with { Position = row.Node.Position, Name = row.Node.Name ?? nodes[node].Name };
            else
                unknown.Add(row.Line);
        }

        log.WarnOfLines(path, unknown, "the node is not in the network, so its position is not used");
        if (placed.Rows.Any(row => row.Ends is not null || !row.Node.AllowsThroughTraffic || (row.Node.ZoneId ?? row.Node.Id) != row.Node.Id))
            log.Warn(path, null, "only positions and names are taken from this file; the network has its own zones");
        return new Network(nodes, network.Links) { Info = network.Info with { Crs = placed.Crs } };
    }
}
