using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats;

/// <summary>
/// Finds the node of a zone. In a network without zone ids, every node is the zone of its own id. Where
/// <paramref name="junctionsOf"/> is given, a zone without one node of its own gets an index past the network's nodes.
/// </summary>
/// <param name="junctionsOf">
/// The nodes through which such a zone can be joined to the network; none if it cannot.
/// </param>
internal sealed class Zones(Network network, Func<string, int[]>? junctionsOf = null)
{
    private readonly Dictionary<string, int[]> _nodes = NodesByZone(network);
    private readonly OrderedDictionary<string, int[]> _areas = [];

    /// <summary>True where a file names nodes, whatever zone ids they have.</summary>
    public bool AreNodes { get; set; }

    /// <summary>The zones with an index past the network's nodes, in that order, each with its nodes.</summary>
    public IReadOnlyList<KeyValuePair<string, int[]>> Areas => _areas;

    /// <summary>By node: true once a file has named it as a zone, with or without trips.</summary>
    public bool[] IsNamed { get; } = new bool[network.Nodes.Length];

    public bool Has(string id) => Find(id) is not null;

    /// <summary>The index of a zone that a file names; null if there is no such zone.</summary>
    public int? Take(string id)
    {
        int? node = Find(id);
        if (node < IsNamed.Length)
            IsNamed[node.Value] = true;
        return node;
    }

    public string IdOf(int node)
    {
        if (node >= network.Nodes.Length)
            return _areas.GetAt(node - network.Nodes.Length).Key;
        return network.Nodes[node].ZoneId ?? network.Nodes[node].Id;
    }

    /// <summary>Why <see cref="Take"/> gave nothing.</summary>
    public string Explain(string id)
    {
        if (AreNodes || _nodes.Count == 0)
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

    private int? Find(string id)
    {
        int[]? nodes = _nodes.GetValueOrDefault(id);
        if ((AreNodes || _nodes.Count == 0) && network.FindNode(id) is { } own)
            return own;
        if (nodes is [int only] && !AreNodes)
            return only;
        if (junctionsOf is null || AreNodes)
            return null;
        if (!_areas.ContainsKey(id) && (nodes ?? junctionsOf(id)) is { Length: > 0 } junctions)
            _areas.Add(id, junctions);
        return _areas.TryGetValue(id, out _, out int area) ? network.Nodes.Length + area : null;
    }
}
