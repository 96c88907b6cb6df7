using NetResilience.Networks;

namespace NetResilience.Testing;

/// <summary>
/// Checks link flows with a textbook Dijkstra and <see cref="Math.Pow"/>, sharing no code with the kernel.
/// </summary>
public sealed class FlowAudit
{
    private readonly TrafficModel _model;
    private readonly IReadOnlyList<double> _flows;
    private readonly double[] _costs;

    public FlowAudit(
        TrafficModel model,
        IReadOnlyList<double> flows,
        IReadOnlyList<double>? capacities = null,
        bool marginalCosts = false
    )
    {
        (_model, _flows) = (model, flows);
        capacities ??= model.Network.Capacities();
        _costs =
        [
            .. model.Network.Links.Select(
                (link, i) =>
                    capacities[i] == 0
                        ? double.PositiveInfinity
                        : link.Delay.FreeFlowTime
                            + model.TollWeight * link.Toll
                            + model.DistanceWeight * link.Length
                            + (marginalCosts ? link.Delay.Power + 1 : 1)
                                * link.Delay.DelayAtCapacity
                                * Math.Pow(flows[i] / capacities[i], link.Delay.Power)
            ),
        ];
        ILookup<int, int> outgoing = Enumerable
            .Range(0, _costs.Length)
            .ToLookup(link => model.Network.Links[link].From);
        PairCosts =
        [
            .. model
                .Demand.Pairs.GroupBy(pair => pair.Origin)
                .SelectMany(pairs =>
                {
                    double[] distances = Dijkstra(pairs.Key, outgoing);
                    return pairs.Select(pair => distances[pair.Destination]);
                }),
        ];
    }

    /// <summary>Infinite for a pair with no route.</summary>
    public double[] PairCosts { get; }

    /// <summary>Each pair's whole demand, or none where it has no route.</summary>
    public double[] RoutableTrips =>
        [.. _model.Demand.Pairs.Select((pair, i) => double.IsFinite(PairCosts[i]) ? pair.Volume : 0)];

    /// <summary>Signed, so that flows which carry too few trips show as a negative gap.</summary>
    public double RelativeGap(double[] servedTrips)
    {
        double paid = Sum(_flows.Select((flow, link) => flow == 0 ? 0 : flow * _costs[link]));
        double cheapest = Sum(servedTrips.Select((trips, pair) => trips == 0 ? 0 : trips * PairCosts[pair]));
        return paid == 0 && cheapest == 0 ? 0 : (paid - cheapest) / paid;
    }

    /// <summary>
    /// The largest breach, in trips, of conservation at a node or of the ban on passing through a zone.
    /// </summary>
    public double WorstImbalance(double[] servedTrips)
    {
        double[] entering = new double[_model.Network.Nodes.Length],
            leaving = new double[entering.Length];
        foreach ((Link link, double flow) in _model.Network.Links.Zip(_flows))
        {
            entering[link.To] += flow;
            leaving[link.From] += flow;
        }

        foreach ((TripPair pair, double trips) in _model.Demand.Pairs.Zip(servedTrips))
        {
            entering[pair.Destination] -= trips;
            leaving[pair.Origin] -= trips;
        }

        return _model
            .Network.Nodes.Select(
                (node, i) =>
                    node.AllowsThroughTraffic
                        ? Math.Abs(entering[i] - leaving[i])
                        : Math.Abs(entering[i]) + Math.Abs(leaving[i])
            )
            .Max();
    }

    // Kahan's summation: a gap of 1e-12 is lost in a plain sum of 100,000 terms.
    private static double Sum(IEnumerable<double> terms)
    {
        double sum = 0,
            lost = 0;
        foreach (double term in terms)
        {
            double next = sum + (term - lost);
            (lost, sum) = (next - sum - (term - lost), next);
        }

        return sum;
    }

    private double[] Dijkstra(int origin, ILookup<int, int> outgoing)
    {
        double[] distances = [.. _model.Network.Nodes.Select(_ => double.PositiveInfinity)];
        var queue = new PriorityQueue<int, double>([(origin, distances[origin] = 0)]);
        while (queue.TryDequeue(out int node, out double distance))
        {
            if (distance > distances[node] || (node != origin && !_model.Network.Nodes[node].AllowsThroughTraffic))
                continue;
            foreach (int link in outgoing[node])
            {
                int next = _model.Network.Links[link].To;
                if (distance + _costs[link] < distances[next])
                    queue.Enqueue(next, distances[next] = distance + _costs[link]);
            }
        }

        return distances;
    }
}
