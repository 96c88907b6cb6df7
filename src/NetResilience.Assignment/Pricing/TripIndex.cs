using NetResilience.Assignment.ShortestPaths;
using NetResilience.Networks;

namespace NetResilience.Assignment.Pricing;

/// <summary>A model's pairs by origin, and its origins in batches, with nodes as ranks. Immutable.</summary>
internal sealed class TripIndex
{
    private readonly int[] _origins;

    public TripIndex(Demand demand, Hierarchy hierarchy)
    {
        ReadOnlySpan<TripPair> pairs = demand.Pairs.AsSpan();
        (Destinations, Volumes) = (new int[pairs.Length], new double[pairs.Length]);
        List<int> origins = [],
            firstPair = [];
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            (Destinations[pair], Volumes[pair]) = (hierarchy.RankOf[pairs[pair].Destination], pairs[pair].Volume);
            if (pair > 0 && pairs[pair].Origin == pairs[pair - 1].Origin)
                continue;
            origins.Add(hierarchy.RankOf[pairs[pair].Origin]);
            firstPair.Add(pair);
        }

        firstPair.Add(pairs.Length);
        (_origins, FirstPair) = ([.. origins], [.. firstPair]);
    }

    public int OriginCount => _origins.Length;

    public int BatchCount => (_origins.Length + DistanceVector.Width - 1) / DistanceVector.Width;

    /// <summary>An origin's pairs are FirstPair[origin] … FirstPair[origin + 1].</summary>
    public int[] FirstPair { get; }

    public int[] Destinations { get; }

    public double[] Volumes { get; }

    /// <summary>The nodes of the origins from batch × <see cref="DistanceVector.Width"/> on.</summary>
    public ReadOnlySpan<int> Batch(int batch) =>
        _origins.AsSpan((batch * DistanceVector.Width)..Math.Min((batch + 1) * DistanceVector.Width, _origins.Length));
}
