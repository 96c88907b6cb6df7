using NetResilience.Assignment;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// A branch's closure, with a feasible flow and the targets that may be added. Thread-safe once made.
/// </summary>
/// <param name="CutOff">The trips that lose their last route.</param>
/// <param name="IsCut">True if the closure is out of bounds for that.</param>
/// <param name="Room">How many more targets it may take.</param>
internal sealed record ClusterNode(Closure Closed, double CutOff, bool IsCut, int Room, ValueBound Bound)
{
    public required WarmStart Start { get; init; }

    public required double[] Flows { get; init; }

    public required double Unserved { get; init; }

    /// <summary>Targets that are not light even alone, each with a branch of its own.</summary>
    public int[] Heavy { get; init; } = [];

    /// <summary>The other targets.</summary>
    public int[] Light { get; init; } = [];

    /// <summary>In the order of <see cref="Light"/>; null if there is room for only one target.</summary>
    public ClusterTable? Singles { get; init; }

    /// <summary>
    /// For each light target, the places in <see cref="Light"/> of those whose footprints meet its own.
    /// </summary>
    public int[][] Neighbours { get; init; } = [];

    /// <summary>The light pairs of neighbours, by their places; null unless there is room for four targets.</summary>
    public ClusterTable? Pairs { get; init; }

    public long Bytes =>
        Start.Bytes
        + 8L * Flows.Length
        + (Singles?.Bytes ?? 0)
        + (Pairs?.Bytes ?? 0)
        + Neighbours.Sum(list => 4L * list.Length);

    /// <summary>
    /// If these light targets are connected as neighbours, the last of those without which the others still are.
    /// Otherwise null. A connected set is built only by adding that one, and so only once.
    /// </summary>
    public int? LastOf(ReadOnlySpan<int> places)
    {
        Span<int> adjacent = stackalloc int[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (Array.BinarySearch(Neighbours[places[i]], places[j]) < 0)
                    continue;
                adjacent[i] |= 1 << j;
                adjacent[j] |= 1 << i;
            }
        }

        int all = (1 << places.Length) - 1;
        if (!IsConnected(adjacent, all))
            return null;
        int last = -1;
        for (int i = 0; i < places.Length; i++)
        {
            if (places[i] > last && IsConnected(adjacent, all & ~(1 << i)))
                last = places[i];
        }

        return last;
    }

    // Sets are bit masks.
    private static bool IsConnected(ReadOnlySpan<int> adjacent, int members)
    {
        int reached = members & -members;
        for (int round = 1; round < adjacent.Length; round++)
        {
            for (int i = 0; i < adjacent.Length; i++)
                reached |= (reached >> i & 1) == 1 ? adjacent[i] & members : 0;
        }

        return reached == members;
    }
}
