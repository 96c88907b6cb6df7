using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>How far a search for proof came.</summary>
/// <param name="OpenBound">No closure that is still unsettled has a greater value.</param>
/// <param name="ShareSettled">Of all sets of targets up to the size, whatever they cost.</param>
internal sealed record ProofProgress(bool IsFinished, double OpenBound, double ShareSettled)
{
    public static ProofProgress Finished { get; } = new(IsFinished: true, double.NegativeInfinity, 1);
}

/// <summary>Hands out the branches with the greatest bounds, a round at a time, until none is left.</summary>
/// <param name="size">The most targets in a closure.</param>
internal sealed class ClosureBranchAndBound(TrafficModel model, SearchSpace space, int size, AnalysisContext context)
{
    private const int RoundSize = 512;
    private const int RootPieces = 16;
    private const int Pieces = 3;

    private readonly int _effort = Math.Max(TaskSizes.SolvesPerTask(model, double.PositiveInfinity), 24);

    /// <summary>Once it has finished, <paramref name="incumbents"/> lacks no closure or cut set that it has room for.</summary>
    /// <param name="incumbents">What is known of closures of these targets; it is added to.</param>
    /// <param name="floor">Closures with a lower value need not be found.</param>
    public async Task<ProofProgress> SearchAsync(
        int[] targets,
        Incumbents incumbents,
        double floor = double.NegativeInfinity
    )
    {
        if (size == 0 || targets.Length == 0)
            return ProofProgress.Finished;
        var open = new PriorityQueue<Branch, (double, long)>();
        var root = new Branch(Closure.None, targets, targets.Length, CostOfAllAtHome());
        double total = root.Count(size),
            unsettled = total;
        long added = 0;
        void Add(Branch branch) => open.Enqueue(branch, (-branch.Bound, added++));
        BranchTask TaskFor(Branch branch, int effort) =>
            new(space, branch, size, Math.Max(floor, incumbents.LeastListed()), effort);
        void Fold(Branch branch, BranchResult result, int pieces)
        {
            incumbents.Merge(result.Incumbents);
            unsettled += result.Unexplored.Sum(left => left.Count(size)) - branch.Count(size);
            foreach (Branch piece in result.Unexplored.SelectMany(left => left.Split(pieces)))
                Add(piece);
            context.Report("proving", Share(total - unsettled, total), 1);
        }

        // The root is bounded whatever the time, so that there is always an upper bound to give.
        Fold(
            root,
            await context.RunAsync(BranchTask.Kind, model, TaskFor(root, effort: 0)).ConfigureAwait(false),
            RootPieces
        );
        while (open.Count > 0 && !context.TimeIsUp)
        {
            BranchTask[] round =
            [
                .. Enumerable.Range(0, Math.Min(open.Count, RoundSize)).Select(_ => TaskFor(open.Dequeue(), _effort)),
            ];
            int done = 0;
            await foreach (BranchResult result in context.MapAsync(BranchTask.Kind, model, round).ConfigureAwait(false))
                Fold(round[done++].Branch, result, open.Count < RoundSize ? Pieces : 1);
            foreach (BranchTask unfinished in round.Skip(done))
                Add(unfinished.Branch);
        }

        return open.Count == 0
            ? ProofProgress.Finished
            : new ProofProgress(IsFinished: false, open.Peek().Bound, Share(total - unsettled, total));
    }

    // The count of sets overflows where a budget allows hundreds of closures.
    private static double Share(double part, double total) =>
        double.IsFinite(total) ? Math.Clamp(part / total, 0, 1) : 0;

    // At equilibrium no trip pays more than it would at home.
    private double CostOfAllAtHome() =>
        space.Settings.PricesUnservedTrips
            ? space.Settings.UnservedCost * model.Demand.TotalVolume
            : double.PositiveInfinity;
}
