using NetResilience.Analyses.Search;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>Proves which closures of some targets are worst, taking the greatest upper bounds first.</summary>
/// <param name="incumbents">What is known of closures of these targets; it is added to.</param>
/// <param name="floor">Closures with a lower value need not be found.</param>
/// <param name="wantsCutSets">False to leave the list of cut sets incomplete.</param>
internal sealed class ClosureBranchAndBound(
    ClosureProblem problem,
    int[] targets,
    Incumbents incumbents,
    double floor = double.NegativeInfinity,
    bool wantsCutSets = true
)
    : BranchAndBound<Branch, BranchTask, BranchResult>(
        wantsCutSets ? BranchTask.Kind : BranchTask.ValuesKind,
        problem.Model,
        problem.Context
    )
{
    private const int RoundSize = 512;
    private const int RootPieces = 16;
    private const int Pieces = 3;

    // The root is only put in order and bounded.
    private const int RootEffort = 0;

    private readonly int _effort = Math.Max(TaskSizes.SolvesPerTask(problem.Model, double.PositiveInfinity), 24);
    private double _totalSets;
    private double _unsettledSets;

    // The count of sets overflows where a budget allows hundreds of closures.
    private double ShareSettled =>
        double.IsFinite(_totalSets) ? Math.Clamp((_totalSets - _unsettledSets) / _totalSets, 0, 1) : 0;

    /// <summary>Once it has finished, the incumbents lack no closure or cut set that they have room for.</summary>
    public async Task<ProofProgress> RunAsync()
    {
        if (problem.Size == 0 || targets.Length == 0)
            return ProofProgress.Finished;
        var root = new Branch(Closure.None, targets, targets.Length, PenaltyOfAllTrips());
        _totalSets = root.Count(problem.Size);
        _unsettledSets = _totalSets;
        Branch? open = await ExploreAsync(TaskFor(root, RootEffort)).ConfigureAwait(false);
        return open is null ? ProofProgress.Finished : new ProofProgress(IsFinished: false, open.Bound, ShareSettled);
    }

    protected override double PriorityOf(Branch branch) => -branch.Bound;

    protected override BranchTask[] NextRound() => [.. TakeBest(RoundSize).Select(branch => TaskFor(branch, _effort))];

    protected override IEnumerable<Branch> BranchesOf(BranchTask task) => [task.Branch];

    protected override void Fold(BranchTask task, BranchResult result)
    {
        incumbents.Merge(result.Incumbents);
        _unsettledSets += result.Unexplored.Sum(left => left.Count(problem.Size)) - task.Branch.Count(problem.Size);
        int pieces = PiecesAfter(task);
        Open(result.Unexplored.SelectMany(left => left.Split(pieces)));
        Context.Report("proving", ShareSettled, 1);
    }

    // What is left is split only while there are too few branches to fill a round.
    private int PiecesAfter(BranchTask task)
    {
        if (task.Effort == RootEffort)
            return RootPieces;
        return OpenCount < RoundSize ? Pieces : 1;
    }

    private BranchTask TaskFor(Branch branch, int effort) =>
        new(problem.Space, branch, problem.Size, Math.Max(floor, incumbents.LeastListed()), effort);

    // Bounds every closure, since at equilibrium no trip pays more than the penalty for being unserved.
    private double PenaltyOfAllTrips()
    {
        SolveSettings settings = problem.Space.Settings;
        return settings.PricesUnservedTrips
            ? settings.UnservedCost * problem.Model.Demand.TotalVolume
            : double.PositiveInfinity;
    }
}
