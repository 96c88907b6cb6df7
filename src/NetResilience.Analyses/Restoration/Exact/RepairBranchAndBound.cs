using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>Proves the Pareto front of fixed demand at one budget, taking the least lower bounds first.</summary>
internal sealed class RepairBranchAndBound(
    TrafficModel model,
    DemandSettings settings,
    PlanEvaluator evaluator,
    Criteria criteria,
    double budget,
    AnalysisContext context
) : BranchAndBound<RepairBranch, RepairBranchTask, RepairBranchResult>(RepairBranchTask.Kind, model, context)
{
    private const int TasksPerRound = 128;
    private const int MostBranchesPerTask = 8;

    private readonly int _effort = Math.Max(2 * TaskSizes.SolvesPerTask(model, 20_000), 12);
    private readonly RepairSpace _space = evaluator.Space;
    private double _unsettledShare = 1;

    /// <summary>Once it has finished, the evaluator has every point of the Pareto front.</summary>
    /// <returns>The least bound of the branches that are left; infinite if there is none.</returns>
    public async Task<double> RunAsync()
    {
        int[] undecided = [.. _space.Links.Select(_ => RepairBranch.Undecided)];
        double[] fullyRepaired = [.. _space.Capacities.Select(levels => levels[^1])];
        var root = new RepairBranch(undecided, fullyRepaired, Bound: 0);
        RepairBranch? open = await ExploreAsync(TaskFor(ParetoFront(), [root], effort: 1)).ConfigureAwait(false);
        return open?.Bound ?? double.PositiveInfinity;
    }

    protected override double PriorityOf(RepairBranch branch) => branch.Bound;

    protected override RepairBranchTask[] NextRound()
    {
        // While branches are few, short tasks split them sooner.
        int effort = OpenCount < TasksPerRound ? _effort / 4 : _effort;
        RepairBranch[] taken = TakeBest(TasksPerRound * MostBranchesPerTask);
        SolvedPlan[] front = ParetoFront();

        // Round robin, so that each task begins with one of the best.
        var batches = taken.Index().GroupBy(branch => branch.Index % TasksPerRound, branch => branch.Item);
        return [.. batches.Select(batch => TaskFor(front, [.. batch], effort))];
    }

    protected override IEnumerable<RepairBranch> BranchesOf(RepairBranchTask task) => task.Branches;

    protected override void Fold(RepairBranchTask task, RepairBranchResult result)
    {
        evaluator.Add(result.Found);
        Open(result.Unexplored);
        _unsettledShare += result.Unexplored.Sum(ShareOf) - task.Branches.Sum(ShareOf);
        Context.Report("proving", Math.Clamp(1 - _unsettledShare, 0, 1), 1);
    }

    private RepairBranchTask TaskFor(SolvedPlan[] front, RepairBranch[] branches, int effort) =>
        new(settings, _space, criteria, budget, front, branches, effort);

    private SolvedPlan[] ParetoFront() => [.. criteria.ParetoFront(evaluator.Within(budget))];

    // Of all plans, whatever they cost.
    private double ShareOf(RepairBranch branch)
    {
        double share = 1;
        foreach ((int site, int level) in branch.Levels.Index())
        {
            if (level != RepairBranch.Undecided)
                share /= _space.Costs[site].Length;
        }

        return share;
    }
}
