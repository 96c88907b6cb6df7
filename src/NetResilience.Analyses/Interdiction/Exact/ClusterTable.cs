using System.Runtime.InteropServices;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>Targets that are closed together.</summary>
internal sealed record Cluster(int[] Targets, Footprint Footprint);

/// <summary>Clusters, found by their footprints. Immutable and thread-safe.</summary>
internal sealed class ClusterTable
{
    // By link.
    private readonly List<int>?[] _inRegion;
    private readonly List<int>?[] _inCore;

    public ClusterTable(IEnumerable<Cluster> clusters, int linkCount)
    {
        Clusters = [.. clusters];
        _inRegion = Index(footprint => footprint.Region, linkCount);
        _inCore = Index(footprint => footprint.Core, linkCount);
    }

    public Cluster[] Clusters { get; }

    public long Bytes => 16L * _inRegion.Length + Clusters.Sum(cluster => 150L + 24 * cluster.Footprint.Region.Length);

    /// <summary>The clusters that meet any of these footprints, in rising order.</summary>
    public int[] Meeting(params IEnumerable<Footprint> footprints)
    {
        bool[] isMet = new bool[Clusters.Length];
        List<int> met = [];
        void Meet(int[] links, List<int>?[] byLink)
        {
            foreach (int link in links)
            {
                foreach (int index in CollectionsMarshal.AsSpan(byLink[link]))
                {
                    if (!isMet[index])
                        met.Add(index);
                    isMet[index] = true;
                }
            }
        }

        foreach (Footprint footprint in footprints)
        {
            Meet(footprint.Core, _inRegion);
            Meet(footprint.Region, _inCore);
        }

        met.Sort();
        return [.. met];
    }

    private List<int>?[] Index(Func<Footprint, int[]> links, int linkCount)
    {
        var byLink = new List<int>?[linkCount];
        foreach ((int index, Cluster cluster) in Clusters.Index())
        {
            foreach (int link in links(cluster.Footprint))
                (byLink[link] ??= []).Add(index);
        }

        return byLink;
    }
}
