namespace NetResilience.Networks;

/// <summary>Shortest times on the empty network, for work outside the solver. Not thread-safe.</summary>
public sealed class FreeFlowTimes(Network network)
{
    private readonly Link[][] _leaving = Leaving(network);
    private readonly double[] _times = new double[network.Nodes.Length];
    private readonly PriorityQueue<int, double> _queue = new();

    /// <summary>The time to each node over open links; infinite where there is no route. Valid until the next call.</summary>
    public ReadOnlySpan<double> From(int origin)
    {
        Array.Fill(_times, double.PositiveInfinity);
        _queue.Enqueue(origin, _times[origin] = 0);
        while (_queue.TryDequeue(out int node, out double time))
        {
            if (time > _times[node] || (node != origin && !network.Nodes[node].AllowsThroughTraffic))
                continue;
            foreach (Link link in _leaving[node])
            {
                if (time + link.Delay.FreeFlowTime < _times[link.To])
                    _queue.Enqueue(link.To, _times[link.To] = time + link.Delay.FreeFlowTime);
            }
        }

        return _times;
    }

    private static Link[][] Leaving(Network network)
    {
        ILookup<int, Link> byStart = network.Links.Where(link => !link.IsClosed).ToLookup(link => link.From);
        return [.. Enumerable.Range(0, network.Nodes.Length).Select(node => byStart[node].ToArray())];
    }
}
