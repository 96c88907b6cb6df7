using NetResilience.Networks;

namespace NetResilience.Formats.Geo;

/// <summary>Gives a network's nodes the positions in a file's rows.</summary>
internal sealed class NodePlacer(string path, Network network)
{
    private readonly Node[] _nodes = [.. network.Nodes];
    private readonly List<int> _unknown = [];

    /// <param name="node">Null if the network lacks it.</param>
    public void Place(int? node, int line, Position? position, string? name = null)
    {
        if (node is { } known)
            _nodes[known] = _nodes[known] with { Position = position, Name = name ?? _nodes[known].Name };
        else
            _unknown.Add(line);
    }

    public Network Finish(NetworkInfo info, InputLog log)
    {
        log.WarnOfLines(path, _unknown, "the node is not in the network, so its position is not used");
        return new Network(_nodes, network.Links) { Info = info };
    }
}
