using System.Runtime.InteropServices;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>Targets that are closed together, and the links that their detours change or rest on.</summary>
internal sealed record Cluster(int[] Targets, int[] Region);

/// <summary>Clusters, found by the links of their regions. Immutable and thread-safe.</summary>
internal sealed class ClusterTable
{
    private readonly List<int>?[] _byLink;

    public ClusterTable(IEnumerable<Cluster> clusters, int linkCount)
    {
        Clusters = [.. clusters];
        _byLink = new List<int>[linkCount];
        foreach ((int index, Cluster cluster) in Clusters.Index())
        {
            foreach (int link in cluster.Region)
                (_byLink[link] ??= []).Add(index);
        }
    }

    public Cluster[] Clusters { get; }

    public long Bytes => 8L * _byLink.Length + Clusters.Sum(cluster => 100L + 12 * cluster.Region.Length);

    /// <summary>The clusters whose regions have any of these links, in rising order.</summary>
    public int[] Touching(IEnumerable<int> links)
    {
        bool[] isTouched = new bool[Clusters.Length];
        List<int> touched = [];
        foreach (int link in links)
        {
            foreach (int index in CollectionsMarshal.AsSpan(_byLink[link]))
            {
                if (!isTouched[index])
                    touched.Add(index);
                isTouched[index] = true;
            }
        }

        touched.Sort();
        return [.. touched];
    }
}
