using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>A closure, and those that add to it any targets but the excluded ones.</summary>
/// <param name="Beckmann">About that of the closure; the greatest is searched first.</param>
[MemoryPackable]
internal sealed partial record ClusterBranch(Closure Closed, int[] Excluded, double Beckmann)
{
    /// <summary>Null until the search of the branch has begun.</summary>
    public ClusterRange? Range { get; init; }
}

/// <summary>
/// The clusters that grow from some of a branch's light targets. All ranges of one branch keep the floors that it began
/// with, so that they agree on what is light.
/// </summary>
/// <param name="Count">Of the light targets.</param>
[MemoryPackable]
internal sealed partial record ClusterRange(int First, int End, int Count, Floors Floors);

/// <summary>Closures with a lower value, and cut sets that cut off fewer trips, are of no interest.</summary>
[MemoryPackable]
internal sealed partial record Floors(double Value, double CutOff)
{
    public static Floors None { get; } = new(double.NegativeInfinity, 0);

    [MemoryPackIgnore]
    public bool WantsCutSets => double.IsFinite(CutOff);
}

/// <param name="OpenBound">On all closures; only from the task that begins with nothing closed.</param>
[MemoryPackable]
internal sealed partial record ClusterResult(Incumbents Incumbents, ClusterBranch[] Unexplored, double OpenBound);

/// <summary>Searches branches in turn, until they are settled or a fixed effort is spent.</summary>
/// <param name="Size">The most targets in a closure, up to <see cref="ClusterSearch.MostTargets"/>.</param>
[MemoryPackable]
internal sealed partial record ClusterTask(SearchSpace Space, ClusterBranch[] Branches, int Size, Floors Floors)
{
    public static TaskKind<ClusterTask, ClusterResult> Kind { get; } =
        new("closure-clusters/2", (task, context) => new ClusterSearch(task, context).Run());
}
