using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>Finds the order of jobs that accumulates least loss of surplus above that of the finished plan.</summary>
/// <param name="evaluator">Holds the plan, and doing nothing.</param>
internal sealed class RepairOrdering(RepairJobs jobs, PlanEvaluator evaluator)
{
    // The most jobs whose best order is proven. It takes an equilibrium for each subset of them.
    private const int MostProvenForOneCrew = 12;
    private const int MostProvenForSeveral = 9;

    // In the unit of TaskSizes.WorkPerSolve: for a proof that may be left out, and for one pass of moves.
    private const double MostWork = 2e7;

    /// <summary>The best order found; null if time ran out before any had been valued.</summary>
    /// <param name="provesSlowly">False to leave out a proof that would take many minutes.</param>
    public async Task<RepairOrder?> FindAsync(TrafficModel model, bool provesSlowly, AnalysisContext context)
    {
        context.Report("repair order", 0, 1);
        (int[]? order, ResultStatus status) = await ChooseOrderAsync(model, provesSlowly, context)
            .ConfigureAwait(false);
        return await DescribeAsync(order, status).ConfigureAwait(false);
    }

    /// <summary>The order that a search starts from; null if time runs out.</summary>
    public async Task<RepairOrder?> FindFirstAsync()
    {
        if (jobs.Count <= jobs.Crews)
            return await DescribeAsync(jobs.All, ResultStatus.Optimal).ConfigureAwait(false);
        int[]? order = await SmithOrderAsync().ConfigureAwait(false);
        return await DescribeAsync(order, ResultStatus.Limit).ConfigureAwait(false);
    }

    private async Task<RepairOrder?> DescribeAsync(int[]? order, ResultStatus status)
    {
        if (order is null)
            return null;
        List<(double Time, Plan Done)> stages = jobs.Stages(order);
        bool finished = await evaluator.SolveAsync(stages.Select(stage => stage.Done)).ConfigureAwait(false);
        if (!finished)
            return null;
        return new RepairOrder(
            status,
            jobs.Crews,
            [
                .. jobs.Schedule(order)
                    .Select(slot => new ScheduledRepair(jobs.RepairOf(slot.Job), slot.Crew + 1, slot.Start, slot.End)),
            ],
            [.. stages.Select(stage => new RecoveryStep(stage.Time, evaluator[stage.Done].Outcome))]
        );
    }

    private Task<(int[]?, ResultStatus)> ChooseOrderAsync(
        TrafficModel model,
        bool provesSlowly,
        AnalysisContext context
    )
    {
        if (jobs.Count <= jobs.Crews)
            return Task.FromResult<(int[]?, ResultStatus)>((jobs.All, ResultStatus.Optimal));
        double mostSolves = MostWork / TaskSizes.WorkPerSolve(model);
        int mostProven = jobs.Crews == 1 ? MostProvenForOneCrew : MostProvenForSeveral;
        if (jobs.Count <= mostProven && (provesSlowly || 1 << jobs.Count <= mostSolves))
            return ProveAsync();
        return (double)jobs.Count * jobs.Count <= mostSolves
            ? SearchAsync(context)
            : new ScreenedOrdering(jobs, evaluator.Rough()).SearchAsync();
    }

    private async Task<(int[]?, ResultStatus)> ProveAsync()
    {
        Plan SubsetOf(int mask) => jobs.PlanOf(jobs.All.Where(job => (mask >> job & 1) == 1));
        Plan[] subsets = [.. Enumerable.Range(0, 1 << jobs.Count).Select(SubsetOf)];

        // In Gray-code order each subset differs by one job from the last, whose equilibrium it starts from.
        IEnumerable<Plan> grayOrder = subsets.Select((_, index) => subsets[index ^ (index >> 1)]);
        bool finished = await evaluator.SolveAsync(grayOrder).ConfigureAwait(false);
        if (!finished)
            return (null, ResultStatus.Limit);
        var program = new OrderingProgram(jobs.Durations, jobs.Crews, Array.ConvertAll(subsets, Excess));
        return (program.BestOrder(), ResultStatus.Optimal);
    }

    // By each job's gain alone. Null if time runs out.
    private async Task<int[]?> SmithOrderAsync()
    {
        bool finished = await evaluator.SolveAsync(jobs.All.Select(job => jobs.PlanOf([job]))).ConfigureAwait(false);
        return finished ? jobs.SmithOrder(job => Excess(jobs.PlanOf([])) - Excess(jobs.PlanOf([job]))) : null;
    }

    // Starts from Smith's rule, and moves one job at a time to its best place.
    private async Task<(int[]?, ResultStatus)> SearchAsync(AnalysisContext context)
    {
        if (await SmithOrderAsync().ConfigureAwait(false) is not { } order)
            return (null, ResultStatus.Limit);

        int unmoved = 0;
        for (int job = 0; unmoved < order.Length; job = (job + 1) % order.Length)
        {
            context.Report("repair order", unmoved, order.Length);
            if (context.TimeIsUp)
                return (order, ResultStatus.Limit);
            int[][] moves = jobs.Reinsertions(order, job);
            IEnumerable<Plan> stages = moves.SelectMany(jobs.Stages).Select(stage => stage.Done);
            bool finished = await evaluator.SolveAsync(stages).ConfigureAwait(false);
            if (!finished)
                return (order, ResultStatus.Limit);

            int[] best = moves.MinBy(Loss)!;
            double present = Loss(order);
            if (Loss(best) < present - 1e-7 * Math.Abs(present))
            {
                order = best;
                unmoved = 0;
            }

            unmoved++;
        }

        return (order, ResultStatus.Heuristic);
    }

    private double Excess(Plan done) => jobs.Excess(evaluator, done);

    private double Loss(int[] order) => jobs.Loss(evaluator, order);
}
