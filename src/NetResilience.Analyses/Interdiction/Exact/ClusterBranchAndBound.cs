using NetResilience.Analyses.Search;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>
/// Proves which closures are worst on a network so large that most of its links are far apart. See
/// <see cref="ClusterSearch"/>.
/// </summary>
/// <param name="spared">Targets that may not be closed.</param>
/// <param name="incumbents">What is known of the closures; it is added to.</param>
/// <param name="least">Closures and cut sets below these need not be found.</param>
internal sealed class ClusterBranchAndBound(ClosureProblem problem, Closure spared, Incumbents incumbents, Floors least)
    : BranchAndBound<ClusterBranch, ClusterTask, ClusterResult>(ClusterTask.Kind, problem.Model, problem.Context)
{
    // On a smaller network nearly all detours meet.
    private const int FewestTargets = 400;

    private const int RoundSize = 128;
    private const int MostBranchesInTask = 16;
    private const int Pieces = 8;

    private readonly double _totalSets = Subsets.Count(problem.Targets.All.Length - spared.Links.Length, problem.Size);
    private double _unsettledSets;
    private double _openBound = double.PositiveInfinity;

    // Branches overlap, so this is a lower bound.
    private double ShareSettled => Math.Clamp(1 - _unsettledSets / _totalSets, 0, 1);

    public static bool Suits(ClosureProblem problem) =>
        problem.Size is > 0 and <= ClusterSearch.MostTargets && problem.Targets.All.Length >= FewestTargets;

    /// <summary>Once it has finished, the incumbents lack no closure or cut set that they have room for.</summary>
    public async Task<ProofProgress> RunAsync()
    {
        var root = new ClusterBranch(Closure.None, [.. spared.Links], 0);
        _unsettledSets = SetsIn(root);
        ClusterBranch? open = await ExploreAsync(TaskFor([root])).ConfigureAwait(false);
        return open is null ? ProofProgress.Finished : new ProofProgress(IsFinished: false, _openBound, ShareSettled);
    }

    // The larger closures go first, which keeps the queue short and raises the floors soonest.
    protected override double PriorityOf(ClusterBranch branch) => -branch.Beckmann;

    protected override ClusterTask[] NextRound()
    {
        int size = Math.Clamp(OpenCount / RoundSize, 1, MostBranchesInTask);
        return [.. TakeBest(size * RoundSize).Chunk(size).Select(TaskFor)];
    }

    protected override IEnumerable<ClusterBranch> BranchesOf(ClusterTask task) => task.Branches;

    protected override void Fold(ClusterTask task, ClusterResult result)
    {
        incumbents.Merge(result.Incumbents);
        _openBound = Math.Min(_openBound, result.OpenBound);
        ClusterBranch[] left = OpenCount < RoundSize ? [.. result.Unexplored.SelectMany(Split)] : result.Unexplored;
        _unsettledSets += left.Sum(SetsIn) - task.Branches.Sum(SetsIn);
        Open(left);
        Context.Report("proving", ShareSettled, 1);
    }

    private static IEnumerable<ClusterBranch> Split(ClusterBranch branch)
    {
        if (branch.Range is not { } range)
            return [branch];
        int length = (range.End - range.First + Pieces - 1) / Pieces;
        return Enumerable
            .Range(range.First, range.End - range.First)
            .Chunk(length)
            .Select(places => branch with { Range = range with { First = places[0], End = places[^1] + 1 } });
    }

    // At least as many as the branch may leave unsettled: a range's are among those that have one of its targets.
    private double SetsIn(ClusterBranch branch)
    {
        int room = problem.Size - branch.Closed.Links.Length;
        if (branch.Range is { } range)
            return Subsets.Count(range.Count, room) - Subsets.Count(range.Count - (range.End - range.First), room);
        return 1
            + Subsets.Count(problem.Targets.All.Length - branch.Closed.Links.Length - branch.Excluded.Length, room);
    }

    private ClusterTask TaskFor(ClusterBranch[] branches)
    {
        var floors = new Floors(
            Math.Max(incumbents.LeastListed(), least.Value),
            Math.Max(incumbents.LeastCutOffListed(), least.CutOff)
        );
        return new ClusterTask(problem.Space, branches, problem.Size, floors);
    }
}
