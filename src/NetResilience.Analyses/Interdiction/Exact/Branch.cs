using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// The closures that add to <paramref name="Closed"/> some of <paramref name="Open"/>, at least one of them from its
/// first <paramref name="Leading"/>.
/// </summary>
/// <param name="Bound">No such closure that is within bounds has a greater value.</param>
[MemoryPackable]
internal sealed partial record Branch(Closure Closed, int[] Open, int Leading, double Bound)
{
    /// <summary>The same closures, in at most so many branches.</summary>
    public IEnumerable<Branch> Split(int pieces)
    {
        for (long piece = 0; piece < pieces; piece++)
        {
            int from = (int)(Leading * piece / pieces);
            int to = (int)(Leading * (piece + 1) / pieces);
            if (to > from)
                yield return new Branch(Closed, Open[from..], to - from, Bound);
        }
    }

    /// <summary>How many closures of at most this size it holds, whatever they cost.</summary>
    public double Count(int size) =>
        Subsets.Count(Open.Length, size - Closed.Links.Length)
        - Subsets.Count(Open.Length - Leading, size - Closed.Links.Length);
}

/// <param name="Unexplored">What the effort did not reach.</param>
[MemoryPackable]
internal sealed partial record BranchResult(Incumbents Incumbents, Branch[] Unexplored);

/// <summary>Searches a branch depth first, until it is settled or the effort is spent.</summary>
/// <param name="Size">The most targets in a closure.</param>
/// <param name="Floor">Closures with a lower value are of no interest.</param>
/// <param name="Effort">
/// In equilibria or their equivalent, counted and not timed. With none, the branch is only put in order and bounded.
/// </param>
[MemoryPackable]
internal sealed partial record BranchTask(SearchSpace Space, Branch Branch, int Size, double Floor, int Effort)
{
    public static TaskKind<BranchTask, BranchResult> Kind { get; } =
        new("closure-branch/1", (task, context) => new ClosureBranchSearch(task, context, wantsCutSets: true).Run());

    /// <summary>Does not look for larger cut sets among the closures that are out of bounds.</summary>
    public static TaskKind<BranchTask, BranchResult> ValuesKind { get; } =
        new("closure-branch-values/1", (task, context) =>
            new ClosureBranchSearch(task, context, wantsCutSets: false).Run()
        );
}
