using NetResilience.Assignment.ShortestPaths;
using NetResilience.Networks;

namespace NetResilience.Assignment.Pricing;

/// <summary>A model's OD pairs by origin, and its origins in batches, with nodes as ranks. Immutable.</summary>
internal sealed class TripIndex
{
    private readonly int[] _origins;

    public TripIndex(Demand demand, Hierarchy hierarchy)
    {
        ReadOnlySpan<TripPair> pairs = demand.Pairs.AsSpan();
        Destinations = new int[pairs.Length];
        Volumes = new double[pairs.Length];
        List<int> origins = [];
        List<int> firstPair = [];
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            Destinations[pair] = hierarchy.RankOf[pairs[pair].Destination];
            Volumes[pair] = pairs[pair].Volume;
            if (pair > 0 && pairs[pair].Origin == pairs[pair - 1].Origin)
                continue;
            origins.Add(hierarchy.RankOf[pairs[pair].Origin]);
            firstPair.Add(pair);
        }

        firstPair.Add(pairs.Length);
        _origins = [.. origins];
        FirstPair = [.. firstPair];
    }

    public int OriginCount => _origins.Length;

    public int BatchCount => (_origins.Length + DistanceVector.Width - 1) / DistanceVector.Width;

    /// <summary>An origin's OD pairs are FirstPair[origin] … FirstPair[origin + 1].</summary>
    public int[] FirstPair { get; }

    public int[] Destinations { get; }

    public double[] Volumes { get; }

    /// <summary>The nodes of the origins from batch × <see cref="DistanceVector.Width"/> on.</summary>
    public ReadOnlySpan<int> Batch(int batch)
    {
        int first = batch * DistanceVector.Width;
        int end = Math.Min(first + DistanceVector.Width, _origins.Length);
        return _origins.AsSpan(first..end);
    }
}
