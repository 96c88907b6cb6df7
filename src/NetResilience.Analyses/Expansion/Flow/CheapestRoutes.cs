using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>Each pair's cheapest route over the open links, at any link prices. Not thread-safe.</summary>
internal sealed class CheapestRoutes
{
    private readonly TrafficModel _model;
    private readonly int[][] _leaving;
    private readonly int[] _heads;
    private readonly double[] _costs;
    private readonly int[] _arrivals;
    private readonly bool[] _isSettled;
    private readonly PriorityQueue<int, double> _queue = new();

    public CheapestRoutes(TrafficModel model)
    {
        (_model, Network network) = (model, model.Network);
        ILookup<int, int> byTail = Enumerable.Range(0, network.Links.Length).Where(link => !network.Links[link].IsClosed).ToLookup(link => network.Links[link].From);
        _leaving = [.. Enumerable.Range(0, network.Nodes.Length).Select(node => byTail[node].ToArray())];
        _heads = [.. network.Links.Select(link => link.To)];
        (_costs, _arrivals, _isSettled) = (new double[_leaving.Length], new int[_leaving.Length], new bool[_leaving.Length]);
    }

    /// <summary>
    /// What all trips pay if each takes its cheapest route, or stays home where that is cheaper. A trip
    /// with no route pays <paramref name="homeCost"/> if that is finite, and else nothing.
    /// </summary>
    /// <param name="prices">By link, zero or more.</param>
    /// <param name="visit">Gets each pair that has a route, and its cost. It may call <see cref="RouteOf"/> for that pair.</param>
    public double Total(double[] prices, double homeCost, Action<int, double>? visit = null)
    {
        double total = 0;
        for (int pair = 0, searched = -1; pair < _model.Demand.Pairs.Length; pair++)
        {
            (int origin, int destination, double volume) = _model.Demand.Pairs[pair];
            if (origin != searched)
                Begin(searched = origin);
            double cost = Reach(origin, destination, prices);
            if (double.IsFinite(cost))
                visit?.Invoke(pair, cost);
            if (Math.Min(cost, homeCost) is < double.PositiveInfinity and double paid)
                total += volume * paid;
        }

        return total;
    }

    /// <summary>The links of the route, last first.</summary>
    public int[] RouteOf(int pair)
    {
        var links = new List<int>();
        (int origin, int node, _) = _model.Demand.Pairs[pair];
        for (; node != origin; node = _model.Network.Links[links[^1]].From)
            links.Add(_arrivals[node]);
        return [.. links];
    }

    private void Begin(int origin)
    {
        Array.Fill(_costs, double.PositiveInfinity);
        Array.Clear(_isSettled);
        _queue.Clear();
        _queue.Enqueue(origin, _costs[origin] = 0);
    }

    // The search goes on from where the origin's last destination left it.
    private double Reach(int origin, int destination, double[] prices)
    {
        while (!_isSettled[destination] && _queue.TryDequeue(out int node, out double cost))
        {
            if (_isSettled[node])
                continue;
            _isSettled[node] = true;
            if (node != origin && !_model.Network.Nodes[node].AllowsThroughTraffic)
                continue;
            foreach (int link in _leaving[node])
            {
                int head = _heads[link];
                if (cost + prices[link] >= _costs[head])
                    continue;
                _arrivals[head] = link;
                _queue.Enqueue(head, _costs[head] = cost + prices[link]);
            }
        }

        return _costs[destination];
    }
}
