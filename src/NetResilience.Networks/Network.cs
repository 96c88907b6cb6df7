using System.Collections.Immutable;

namespace NetResilience.Networks;

/// <summary>
/// Nodes and directed links, parallel links included. Immutable and thread-safe.
/// Everywhere else a node or link is its index here; ids are for input and output.
/// </summary>
public sealed class Network
{
    private readonly Dictionary<string, int> _nodeById;
    private readonly Dictionary<string, int> _linkById;
    private readonly Lazy<LinksByNode> _exits;

    /// <exception cref="ArgumentException">
    /// An id is repeated, a link's end is no node, or a number is negative.
    /// </exception>
    public Network(IEnumerable<Node> nodes, IEnumerable<Link> links)
    {
        Nodes = [.. nodes];
        Links = [.. links];
        _nodeById = new(Nodes.Length, StringComparer.Ordinal);
        _linkById = new(Links.Length, StringComparer.Ordinal);
        foreach (Node node in Nodes)
        {
            if (!_nodeById.TryAdd(node.Id, _nodeById.Count))
                throw new ArgumentException($"Node id '{node.Id}' is used twice.", nameof(nodes));
        }

        foreach (Link link in Links)
        {
            if (!_linkById.TryAdd(link.Id, _linkById.Count))
                throw new ArgumentException($"Link id '{link.Id}' is used twice.", nameof(links));
            if ((uint)link.From >= Nodes.Length || (uint)link.To >= Nodes.Length)
                throw new ArgumentException($"Link '{link.Id}' ends outside the network.", nameof(links));
            Require.NonNegative(link.Capacity);
            Require.NonNegative(link.Length);
            Require.NonNegative(link.Toll);
            Require.NonNegative(link.Lanes ?? 0);
        }

        _exits = new(() => new LinksByNode(this, link => link.From));
    }

    private Network(Network other, ImmutableArray<Node> nodes)
    {
        Nodes = nodes;
        Links = other.Links;
        _nodeById = other._nodeById;
        _linkById = other._linkById;
        _exits = other._exits;
    }

    public ImmutableArray<Node> Nodes { get; }

    public ImmutableArray<Link> Links { get; }

    /// <summary>What the source says of its data. No solve depends on it.</summary>
    public NetworkInfo Info { get; init; } = new();

    public int? FindNode(string id) => _nodeById.TryGetValue(id, out int node) ? node : null;

    public int? FindLink(string id) => _linkById.TryGetValue(id, out int link) ? link : null;

    /// <summary>
    /// The link with this id, or else both directions of the two-way road that had it; empty if there is neither.
    /// </summary>
    public int[] FindLinks(string id)
    {
        if (FindLink(id) is { } link)
            return [link];
        if (FindLink(id + Link.Forward) is { } forward && FindLink(id + Link.Backward) is { } backward)
            return [forward, backward];
        return [];
    }

    /// <summary>The links from one node to another, in index order.</summary>
    public IEnumerable<int> LinksBetween(int from, int to) =>
        (uint)from < Nodes.Length ? _exits.Value[from].Where(link => Links[link].To == to) : [];

    /// <summary>A new array of every link's capacity, for the caller to damage.</summary>
    public double[] Capacities()
    {
        double[] capacities = new double[Links.Length];
        for (int link = 0; link < capacities.Length; link++)
            capacities[link] = Links[link].Capacity;
        return capacities;
    }

    /// <summary>The same links, shared, with other facts about them.</summary>
    internal Network With(NetworkInfo info) => new(this, Nodes) { Info = info };

    /// <summary>The same links, shared, with each node changed in all but its id.</summary>
    internal Network With(Func<Node, int, Node> change) => new(this, [.. Nodes.Select(change)]) { Info = Info };
}
