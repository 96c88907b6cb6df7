namespace NetResilience.Networks;

/// <summary>The links that have each node at one of their ends, in index order, in two flat arrays.</summary>
internal sealed class LinksByNode
{
    private readonly int[] _starts;
    private readonly int[] _links;

    public LinksByNode(Network network, Func<Link, int> end)
    {
        _starts = new int[network.Nodes.Length + 1];
        _links = new int[network.Links.Length];
        foreach (Link link in network.Links)
            _starts[end(link)]++;
        for (int node = 1; node < _starts.Length; node++)
            _starts[node] += _starts[node - 1];
        for (int link = _links.Length - 1; link >= 0; link--)
            _links[--_starts[end(network.Links[link])]] = link;
    }

    public ArraySegment<int> this[int node] => new(_links, _starts[node], _starts[node + 1] - _starts[node]);
}
