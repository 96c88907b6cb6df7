using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>Finds the node of a zone. In a network without zone ids, every node is the zone of its own id.</summary>
internal sealed class Zones(Network network)
{
    private readonly Dictionary<string, int[]> _nodes = NodesByZone(network);

    /// <summary>Null unless the zone has exactly one node.</summary>
    public int? Find(string id)
    {
        if (_nodes.Count == 0)
            return network.FindNode(id);
        return _nodes.GetValueOrDefault(id) is [int node] ? node : null;
    }

    public string IdOf(int node) => network.Nodes[node].ZoneId ?? network.Nodes[node].Id;

    /// <summary>Why <see cref="Find"/> gave nothing.</summary>
    public string Explain(string id)
    {
        if (_nodes.Count == 0)
            return $"the network has no zone or node with id {Wording.Quote(id)}";
        if (!_nodes.TryGetValue(id, out int[]? nodes))
            return $"no node has the zone_id {Wording.Quote(id)}";
        string ids = Wording.Some([.. nodes.Select(node => network.Nodes[node].Id)]);
        return $"zone {id} has several nodes ({ids}); "
            + "give node_type centroid to the one where its trips start and end";
    }

    private static Dictionary<string, int[]> NodesByZone(Network network) =>
        Enumerable
            .Range(0, network.Nodes.Length)
            .Where(node => network.Nodes[node].ZoneId is not null)
            .GroupBy(node => network.Nodes[node].ZoneId!)
            .ToDictionary(zone => zone.Key, zone => zone.ToArray());
}
