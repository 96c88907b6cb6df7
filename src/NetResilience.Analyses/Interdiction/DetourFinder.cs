using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Dijkstra's search from a link's tail to its head. It seldom looks far, so costs are worked out on demand.
/// </summary>
internal sealed class DetourFinder
{
    private readonly int[] _tails;
    private readonly int[] _heads;
    private readonly int[] _firstOut;
    private readonly int[] _outLinks;
    private readonly int[] _route;
    private readonly Label[] _labels;
    private readonly PriorityQueue<int, double> _queue = new();
    private long _search;

    public DetourFinder(Network network)
    {
        _tails = [.. network.Links.Select(link => link.From)];
        _heads = [.. network.Links.Select(link => link.To)];
        _labels = [.. network.Nodes.Select(node => new Label { IsPassable = node.AllowsThroughTraffic })];
        _route = new int[_labels.Length];
        _firstOut = new int[_labels.Length + 1];
        _outLinks = new int[_tails.Length];
        foreach (int tail in _tails)
            _firstOut[tail]++;
        for (int node = 0; node < _labels.Length; node++)
            _firstOut[node + 1] += _firstOut[node];
        for (int link = _tails.Length - 1; link >= 0; link--)
        {
            int tail = _tails[link];
            _firstOut[tail]--;
            _outLinks[_firstOut[tail]] = link;
        }
    }

    public interface ILinkCost
    {
        /// <summary>Not negative; infinite for a closed link.</summary>
        double Of(int link);
    }

    /// <summary>
    /// Finds the cheapest way between the link's ends, itself included, if that costs less than the limit.
    /// </summary>
    /// <param name="route">Valid until the next call.</param>
    public bool TryFind<TCost>(int around, TCost costs, double limit, out ReadOnlySpan<int> route)
        where TCost : struct, ILinkCost
    {
        int from = _tails[around];
        int to = _heads[around];
        Label[] labels = _labels;
        _search++;
        labels[from].Search = _search;
        labels[from].Distance = 0;
        _queue.Clear();
        _queue.Enqueue(from, 0);
        while (_queue.TryDequeue(out int node, out double distance) && distance < limit)
        {
            if (distance > labels[node].Distance)
                continue;
            for (int i = _firstOut[node]; i < _firstOut[node + 1]; i++)
            {
                int link = _outLinks[i];
                int head = _heads[link];
                ref Label label = ref labels[head];
                double known = label.Search == _search ? label.Distance : double.PositiveInfinity;
                if (known <= distance || !(label.IsPassable || head == to))
                    continue;
                double arrival = distance + costs.Of(link);
                if (!(arrival < known && arrival < limit))
                    continue;
                label.Search = _search;
                label.Distance = arrival;
                label.Link = link;
                if (head == to)
                    limit = arrival;
                else
                    _queue.Enqueue(head, arrival);
            }
        }

        bool found = labels[to].Search == _search;
        int length = 0;
        for (int node = to; found && node != from; node = _tails[labels[node].Link])
            _route[length++] = labels[node].Link;
        route = _route.AsSpan(0, length);
        return found;
    }

    /// <summary>
    /// No route costs more than this: it leaves each node at most once, and of the nodes that bar through traffic only
    /// its origin.
    /// </summary>
    public double BoundOnDearestRoute(Func<int, double> cost)
    {
        double passing = 0;
        double starting = 0;
        for (int node = 0; node < _labels.Length; node++)
        {
            double dearest = 0;
            for (int i = _firstOut[node]; i < _firstOut[node + 1]; i++)
                dearest = Math.Max(dearest, cost(_outLinks[i]));
            if (_labels[node].IsPassable)
                passing += dearest;
            else
                starting = Math.Max(starting, dearest);
        }

        return passing + starting;
    }

    private struct Label
    {
        public long Search;
        public double Distance;
        public int Link;
        public bool IsPassable;
    }
}
