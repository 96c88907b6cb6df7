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
        double[] pulls = new double[zones.Length];
        foreach (TripEnds origin in zones.Where(zone => zone.Production > 0))
        {
            ReadOnlySpan<double> times = shortest.From(origin.Node);
            for (int to = 0; to < zones.Length; to++)
            {
                double time = Math.Max(times[zones[to].Node], ShortestTime);
                pulls[to] =
                    zones[to].Node == origin.Node || double.IsInfinity(time)
                        ? double.NegativeInfinity
                        : PortableMath.Log(zones[to].Attraction) + B * PortableMath.Log(time) + C * time;
            }

            // Pulls are logarithms until the strongest is divided out, so that long times do not underflow.
            double strongest = pulls.Max();
            if (double.IsNegativeInfinity(strongest))
                continue;
            for (int to = 0; to < zones.Length; to++)
                pulls[to] = PortableMath.Exp(pulls[to] - strongest);
            double total = pulls.Sum();
            pairs.AddRange(
                zones.Select(
                    (zone, to) => new TripPair(origin.Node, zone.Node, origin.Production * (pulls[to] / total))
                )
            );
        }

        return new Demand(pairs);
    }
}
