using System.Runtime.InteropServices;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Dijkstra's search between two nodes near a link, from both ends. It seldom looks far, so costs are worked out on
/// demand. A search from one end would cover the whole network before it paid for a bottleneck at the other.
/// </summary>
internal sealed class DetourFinder
{
    private readonly int[] _tails;
    private readonly int[] _heads;
    private readonly bool[] _isPassable;
    private readonly Frontier _forward;
    private readonly Frontier _backward;
    private readonly List<int> _route = [];
    private long _search;

    // The cheapest way found so far, and the link on which its two halves meet.
    private double _least;
    private int _meeting;

    public DetourFinder(Network network)
    {
        _tails = [.. network.Links.Select(link => link.From)];
        _heads = [.. network.Links.Select(link => link.To)];
        _isPassable = [.. network.Nodes.Select(node => node.AllowsThroughTraffic)];
        _forward = new Frontier(new LinksByNode(network, link => link.From), _tails, _heads, _isPassable.Length);
        _backward = new Frontier(new LinksByNode(network, link => link.To), _heads, _tails, _isPassable.Length);
    }

    public interface ILinkCost
    {
        /// <summary>Not negative; infinite for a closed link.</summary>
        double Of(int link);
    }

    /// <summary>True if the last search found nothing, and would have found nothing without a limit.</summary>
    public bool FoundNoWay { get; set; }

    public (int Tail, int Head) EndsOf(int link) => (_tails[link], _heads[link]);

    /// <summary>Finds the cheapest way between two nodes that differ, if that costs less than the limit.</summary>
    /// <param name="route">
    /// Its links in no set order, but first the one where the two searches met; valid until the next call.
    /// </param>
    public bool TryFind<TCost>(int from, int to, TCost costs, double limit, out ReadOnlySpan<int> route)
        where TCost : struct, ILinkCost
    {
        _search++;
        _least = limit;
        _meeting = -1;
        FoundNoWay = true;
        _forward.Begin(from, _search);
        _backward.Begin(to, _search);
        for (bool isForward = true; _forward.Radius + _backward.Radius < _least; isForward = !isForward)
        {
            if (isForward)
                Advance(_forward, _backward, costs);
            else
                Advance(_backward, _forward, costs);
        }

        FoundNoWay &= _meeting < 0 && double.IsPositiveInfinity(_forward.Radius + _backward.Radius);
        _route.Clear();
        if (_meeting >= 0)
        {
            _route.Add(_meeting);
            _forward.AddWayTo(_tails[_meeting], _route);
            _backward.AddWayTo(_heads[_meeting], _route);
        }

        route = CollectionsMarshal.AsSpan(_route);
        return _meeting >= 0;
    }

    /// <summary>
    /// No route costs more than this: it leaves each node at most once, and of the nodes that bar through traffic only
    /// its origin.
    /// </summary>
    public double BoundOnDearestRoute(Func<int, double> cost)
    {
        double passing = 0;
        double starting = 0;
        for (int node = 0; node < _isPassable.Length; node++)
        {
            double dearest = 0;
            foreach (int link in _forward.LinksAt(node))
                dearest = Math.Max(dearest, cost(link));
            if (_isPassable[node])
                passing += dearest;
            else
                starting = Math.Max(starting, dearest);
        }

        return passing + starting;
    }

    // A node that bars through traffic has a label only where a frontier starts.
    private void Advance<TCost>(Frontier own, Frontier other, TCost costs)
        where TCost : struct, ILinkCost
    {
        own.Queue.TryDequeue(out int node, out double distance);
        if (distance > own.Labels[node].Distance)
            return;
        foreach (int link in own.LinksAt(node))
        {
            int next = own.FarEnds[link];
            ref Label label = ref own.Labels[next];
            double known = label.Search == _search ? label.Distance : double.PositiveInfinity;
            if (known <= distance || !(_isPassable[next] || next == other.Start))
                continue;
            double arrival = distance + costs.Of(link);
            if (arrival >= _least && arrival < known)
                FoundNoWay = false;
            if (!(arrival < known && arrival < _least))
                continue;
            ref Label opposite = ref other.Labels[next];
            if (opposite.Search == _search && arrival + opposite.Distance < _least)
            {
                _least = arrival + opposite.Distance;
                _meeting = link;
            }

            if (next == other.Start)
                continue;
            label = new Label(_search, link, arrival);
            own.Queue.Enqueue(next, arrival);
        }
    }

    private readonly record struct Label(long Search, int Link, double Distance);

    /// <summary>One direction of the search, which follows links from their near ends to their far ones.</summary>
    private sealed class Frontier(LinksByNode links, int[] nearEnds, int[] farEnds, int nodeCount)
    {
        public int[] FarEnds => farEnds;

        public Label[] Labels { get; } = new Label[nodeCount];

        public PriorityQueue<int, double> Queue { get; } = new();

        public int Start { get; private set; }

        /// <summary>No node that is still to be settled is nearer.</summary>
        public double Radius => Queue.TryPeek(out _, out double distance) ? distance : double.PositiveInfinity;

        public ReadOnlySpan<int> LinksAt(int node) => links[node];

        public void Begin(int node, long search)
        {
            Start = node;
            Labels[node] = new Label(search, -1, 0);
            Queue.Clear();
            Queue.Enqueue(node, 0);
        }

        public void AddWayTo(int node, List<int> route)
        {
            for (; node != Start; node = nearEnds[Labels[node].Link])
                route.Add(Labels[node].Link);
        }
    }
}
