using NetResilience.Networks;

namespace NetResilience.Assignment.Costs;

/// <summary>Tells whether a model's equilibria can differ in total travel time.</summary>
/// <remarks>
/// Two equilibria cost drivers the same, and differ by a circulation on links of constant cost. So their times differ
/// only if such a circulation trades time for an equal weighted toll or distance, or for unserved trips.
/// </remarks>
internal sealed class TieCheck
{
    private const double Rounding = 1e-12;

    // A forest over the constant links, with each node's time and fixed cost from its parent. A zone that may not be
    // passed through is two nodes, one to leave and one to enter.
    private readonly int[] _parents;
    private readonly Cost[] _fromParent;
    private readonly double[] _treeTotals;
    private Cost? _firstCycle;

    private TieCheck(int nodeCount)
    {
        _parents = [.. Enumerable.Range(0, 2 * nodeCount)];
        _fromParent = new Cost[_parents.Length];
        _treeTotals = new double[_parents.Length];
    }

    /// <summary>False if they cannot. True is no proof that they do.</summary>
    /// <param name="unservedCost">Leaving a trip unserved is then one more way of constant cost.</param>
    public static bool MayTie(TrafficModel model, double? unservedCost)
    {
        if (model.TollWeight == 0 && model.DistanceWeight == 0 && unservedCost is null)
            return false;

        Network network = model.Network;
        Link[] constant = [.. network.Links.Where(link => link.Delay.DelayAtCapacity == 0 || link.Delay.Power == 0)];
        Cost[] costs = Array.ConvertAll(constant, link => new Cost(link.Delay.TravelTime(0, 1), model.FixedCost(link)));
        if (Array.TrueForAll(costs, cost => cost.Size == 0))
            return false;

        var check = new TieCheck(network.Nodes.Length);
        foreach ((Link link, Cost cost) in constant.Zip(costs))
        {
            int head = network.Nodes[link.To].AllowsThroughTraffic ? link.To : network.Nodes.Length + link.To;
            bool closesTie = check.Add(link.From, head, cost);
            if (closesTie)
                return true;
        }

        if (unservedCost is not { } penalty)
            return false;

        Cost tolled = Array.Find(costs, cost => cost.Fixed > 0);
        return check._treeTotals.Max() >= penalty * (1 - Rounding) || !Array.TrueForAll(costs, tolled.IsParallelTo);
    }

    // True if the cycles so far can be combined to trade time for fixed cost at no gain.
    private bool Add(int tail, int head, Cost cost)
    {
        (int tailRoot, Cost toTail) = Find(tail);
        (int headRoot, Cost toHead) = Find(head);
        var cycle = new Cost(toTail.Time + cost.Time - toHead.Time, toTail.Fixed + cost.Fixed - toHead.Fixed);
        _treeTotals[tailRoot] += cost.Time + cost.Fixed;
        if (tailRoot != headRoot)
        {
            _parents[headRoot] = tailRoot;
            _fromParent[headRoot] = cycle;
            _treeTotals[tailRoot] += _treeTotals[headRoot];
            return false;
        }

        if (cycle.Size <= Rounding * _treeTotals[tailRoot])
            return false;

        _firstCycle ??= cycle;
        return cycle.IsParallelTo(new Cost(1, -1)) || !cycle.IsParallelTo(_firstCycle.Value);
    }

    // Halves the path as it goes.
    private (int Root, Cost FromRoot) Find(int node)
    {
        Cost total = default;
        while (_parents[node] != node)
        {
            int parent = _parents[node];
            _fromParent[node] = _fromParent[node].Plus(_fromParent[parent]);
            _parents[node] = _parents[parent];
            total = total.Plus(_fromParent[node]);
            node = _parents[node];
        }

        return (node, total);
    }

    private readonly record struct Cost(double Time, double Fixed)
    {
        public double Size => Math.Abs(Time) + Math.Abs(Fixed);

        public Cost Plus(Cost other) => new(Time + other.Time, Fixed + other.Fixed);

        public bool IsParallelTo(Cost other) =>
            Math.Abs(Time * other.Fixed - Fixed * other.Time) <= 1e-9 * Size * other.Size;
    }
}
