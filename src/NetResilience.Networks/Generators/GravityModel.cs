namespace NetResilience.Networks.Generators;

/// <summary>The trips that begin and end at a node.</summary>
public readonly record struct TripEnds(int Node, double Production, double Attraction);

/// <summary>
/// Spreads productions over attractions (Rahdar, Wang, Dong and Hu 2022, equation 18), with friction t^b e^(ct)
/// at free-flow time t. The defaults are theirs, for journeys to work in minutes. No trip stays in its zone.
/// </summary>
public sealed record GravityModel(double B = -0.02, double C = -0.123)
{
    // t^b has a pole at zero.
    private const double ShortestTime = 0.01;

    /// <summary>A zone that reaches no attraction produces no trips.</summary>
    public Demand Distribute(Network network, IEnumerable<TripEnds> tripEnds)
    {
        TripEnds[] zones = [.. tripEnds.OrderBy(zone => zone.Node)];
        var shortest = new FreeFlowTimes(network);
        var pairs = new List<TripPair>();
        double[] weights = new double[zones.Length];
        foreach (TripEnds origin in zones.Where(zone => zone.Production > 0))
        {
            ReadOnlySpan<double> times = shortest.From(origin.Node);
            for (int to = 0; to < zones.Length; to++)
                weights[to] = LogWeight(origin, zones[to], times[zones[to].Node]);

            // Weights are logarithms until the largest is divided out, so that long times do not underflow.
            double largest = weights.Max();
            if (double.IsNegativeInfinity(largest))
                continue;
            for (int to = 0; to < zones.Length; to++)
                weights[to] = PortableMath.Exp(weights[to] - largest);
            double total = weights.Sum();
            for (int to = 0; to < zones.Length; to++)
                pairs.Add(new TripPair(origin.Node, zones[to].Node, origin.Production * (weights[to] / total)));
        }

        return new Demand(pairs);
    }

    // The logarithm of attraction × friction.
    private double LogWeight(TripEnds origin, TripEnds destination, double freeFlowTime)
    {
        double time = Math.Max(freeFlowTime, ShortestTime);
        if (destination.Node == origin.Node || double.IsInfinity(time))
            return double.NegativeInfinity;
        return PortableMath.Log(destination.Attraction) + B * PortableMath.Log(time) + C * time;
    }
}
