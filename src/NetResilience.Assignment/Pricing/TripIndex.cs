using System.Runtime.CompilerServices;
using NetResilience.Assignment.ShortestPaths;
using NetResilience.Networks;

namespace NetResilience.Assignment.Pricing;

/// <summary>A model's OD pairs by origin, and its origins in batches, with nodes as ranks. Immutable.</summary>
internal sealed class TripIndex
{
    private static readonly ConditionalWeakTable<Hierarchy, ConditionalWeakTable<Demand, Lazy<TripIndex>>> Built = [];

    private readonly int[] _origins;

    private TripIndex(Demand demand, Hierarchy hierarchy)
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
        SearchSpaces = new SearchSpace[BatchCount];
        for (int batch = 0; batch < BatchCount; batch++)
        {
            int first = batch * DistanceVector.Width;
            Range pairsOfBatch = FirstPair[first]..FirstPair[first + Batch(batch).Length];
            SearchSpaces[batch] = new SearchSpace(
                hierarchy.Above(Batch(batch)),
                hierarchy.Above(Destinations.AsSpan(pairsOfBatch))
            );
        }
    }

    public int OriginCount => _origins.Length;

    public int BatchCount => (_origins.Length + DistanceVector.Width - 1) / DistanceVector.Width;

    /// <summary>An origin's OD pairs are FirstPair[origin] … FirstPair[origin + 1].</summary>
    public int[] FirstPair { get; }

    public int[] Destinations { get; }

    public double[] Volumes { get; }

    /// <summary>By batch.</summary>
    public SearchSpace[] SearchSpaces { get; }

    public static TripIndex Of(Demand demand, Hierarchy hierarchy) =>
        Built.GetOrCreateValue(hierarchy).GetValue(demand, key => new(() => new TripIndex(key, hierarchy))).Value;

    /// <summary>The nodes of the origins from batch × <see cref="DistanceVector.Width"/> on.</summary>
    public ReadOnlySpan<int> Batch(int batch)
    {
        int first = batch * DistanceVector.Width;
        int end = Math.Min(first + DistanceVector.Width, _origins.Length);
        return _origins.AsSpan(first..end);
    }
}
