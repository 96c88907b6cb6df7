using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// Finds where each zone's trips start and end. In some files <c>zone_id</c> marks those nodes; in others it is the
/// area that any node lies in.
/// </summary>
internal static class Centroids
{
    private const double Most = 0.9;

    /// <summary>The nodes, with a zone id that several share only where that zone has no centroid.</summary>
    public static Node[] Of(NodeFile file, InputLog log)
    {
        Node[] nodes = [.. file.Rows.Select(row => row.Node)];
        IGrouping<string, int>[] areas = KeepSoleCentroids(nodes);
        if (areas.Length == 0)
            return nodes;
        if (areas.Count(zone => zone.Any(node => nodes[node].Id == zone.Key)) >= Most * areas.Length)
        {
            log.Warn(
                file.Path,
                null,
                "zones have several nodes and none is marked as the centroid, "
                    + "so a zone's trips start and end at the node that has the zone's id"
            );
            return [.. nodes.Select(node => node with { ZoneId = null })];
        }

        GiveCentroidsTheirOwnZones(nodes, areas, file.Path, log);
        return nodes;
    }

    // Returns the zones that still have several nodes.
    private static IGrouping<string, int>[] KeepSoleCentroids(Node[] nodes)
    {
        var areas = new List<IGrouping<string, int>>();
        IEnumerable<int> zoned = Enumerable.Range(0, nodes.Length).Where(node => nodes[node].ZoneId is not null);
        foreach (
            IGrouping<string, int> zone in zoned.GroupBy(node => nodes[node].ZoneId!).Where(zone => zone.Count() > 1)
        )
        {
            int[] centroids = [.. zone.Where(node => !nodes[node].AllowsThroughTraffic)];

            // The ids 0 and -1 stand for no zone.
            if (centroids.Length != 1 && zone.Key is not ("0" or "-1"))
            {
                areas.Add(zone);
                continue;
            }

            foreach (int node in centroids.Length == 1 ? zone.Except(centroids) : zone)
                nodes[node] = nodes[node] with { ZoneId = null };
        }

        return [.. areas];
    }

    // Where centroids are numbered as their zones, one that lies in another zone's area is still its own zone's.
    private static void GiveCentroidsTheirOwnZones(
        Node[] nodes,
        IGrouping<string, int>[] areas,
        string path,
        InputLog log
    )
    {
        Node[] centroids = Array.FindAll(nodes, node => !node.AllowsThroughTraffic);
        if (centroids.Count(node => node.Id == node.ZoneId) < Most * centroids.Length)
            return;
        HashSet<string?> taken = [.. centroids.Select(node => node.ZoneId)];
        int[] strays =
        [
            .. areas
                .SelectMany(zone => zone)
                .Where(node => !nodes[node].AllowsThroughTraffic && !taken.Contains(nodes[node].Id)),
        ];
        if (strays.Length == 0)
            return;
        foreach (int node in strays)
            nodes[node] = nodes[node] with { ZoneId = nodes[node].Id };
        KeepSoleCentroids(nodes);
        string ids = Wording.Some([.. strays.Select(node => nodes[node].Id)]);
        log.Warn(
            path,
            null,
            $"these centroids have the zone_id of another, and are read as the zones of their own ids, as "
                + $"the others are: {ids}"
        );
    }
}
