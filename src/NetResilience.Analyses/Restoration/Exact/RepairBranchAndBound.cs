using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>Proves the fronts of fixed demand: hands out the branches with the lowest bounds, a round at a time, until none is left.</summary>
internal sealed class RepairBranchAndBound(
    TrafficModel model,
    DemandSettings settings,
    PlanEvaluator evaluator,
    Criteria criteria,
    AnalysisContext context
)
{
    private const int TasksPerRound = 128;
    private const int MostBranchesPerTask = 8;

    private readonly int _effort = Math.Max(2 * TaskSizes.SolvesPerTask(model, 20_000), 12);

    /// <summary>Once it has finished, the evaluator has every point of every front.</summary>
    /// <returns>With a lower bound on total travel time at the last budget, if that is the only criterion because no trip is cut off.</returns>
    public async Task<(bool IsFinished, double? LowerBound)> SearchAsync(double[] budgets)
    {
        (bool isFinished, double openBound) = (true, 0);
        foreach (double budget in budgets)
            await new WeightedSumSearch(evaluator, criteria, budget, context)
                .FindEndPointsAsync()
                .ConfigureAwait(false);
        foreach (double budget in budgets)
        {
            openBound = await SearchAsync(budget).ConfigureAwait(false);
            isFinished &= double.IsPositiveInfinity(openBound);
        }

        bool cutsTripsOff = evaluator[evaluator.Space.DoNothing()].Outcome.CutOffDemand > 0;
        return (
            isFinished,
            cutsTripsOff
                ? null
                : Math.Min(openBound, evaluator.Within(budgets[^1]).Min(plan => plan.Outcome.TotalTravelTime))
        );
    }

    // Returns the least bound of the branches that are left.
    private async Task<double> SearchAsync(double budget)
    {
        RepairSpace space = evaluator.Space;
        var open = new PriorityQueue<RepairBranch, (double, long)>();
        (long added, double unsettled) = (0, 1);
        void Add(RepairBranch branch) => open.Enqueue(branch, (branch.Bound, added++));
        double Share(RepairBranch branch) =>
            branch
                .Levels.Index()
                .Aggregate(1.0, (share, site) =>
                    site.Item == RepairBranch.Undecided ? share : share / space.Costs[site.Index].Length
                );
        void Fold(RepairBranch[] branches, RepairBranchResult result)
        {
            Array.ForEach(result.Found, evaluator.Add);
            Array.ForEach(result.Unexplored, Add);
            unsettled += result.Unexplored.Sum(Share) - branches.Sum(Share);
            context.Report("proving", Math.Clamp(1 - unsettled, 0, 1), 1);
        }

        RepairBranchTask TaskFor(SolvedPlan[] front, RepairBranch[] branches, int effort) =>
            new(settings, space, criteria, budget, front, branches, effort);
        SolvedPlan[] Front() => [.. criteria.ParetoFront(evaluator.Within(budget))];

        // The root is bounded whatever the time, so that there is always a lower bound to give.
        RepairBranch[] root =
        [
            new(
                [.. space.Links.Select(_ => RepairBranch.Undecided)],
                [.. space.Capacities.Select(levels => levels[^1])],
                0
            ),
        ];
        Fold(
            root,
            await context
                .RunAsync(RepairBranchTask.Kind, model, TaskFor(Front(), root, effort: 1))
                .ConfigureAwait(false)
        );
        while (open.Count > 0 && !context.TimeIsUp)
        {
            // While branches are few, short tasks split them sooner.
            int effort = open.Count < TasksPerRound ? _effort / 4 : _effort;
            RepairBranch[] taken =
            [
                .. Enumerable
                    .Range(0, Math.Min(open.Count, TasksPerRound * MostBranchesPerTask))
                    .Select(_ => open.Dequeue()),
            ];
            SolvedPlan[] front = Front();
            RepairBranchTask[] round =
            [
                .. taken
                    .Index()
                    .GroupBy(branch => branch.Index % TasksPerRound, branch => branch.Item)
                    .Select(hand => TaskFor(front, [.. hand], effort)),
            ];
            int done = 0;
            await foreach (
                RepairBranchResult result in context.MapAsync(RepairBranchTask.Kind, model, round).ConfigureAwait(false)
            )
            {
                Fold(round[done++].Branches, result);
            }

            foreach (RepairBranch unfinished in round.Skip(done).SelectMany(task => task.Branches))
                Add(unfinished);
        }

        return open.Count == 0 ? double.PositiveInfinity : open.Peek().Bound;
    }
}
