namespace NetResilience.Analyses.Restoration;

/// <summary>
/// Orders many jobs from a few rough equilibria for each. It takes each job's gain as fixed, orders by those gains,
/// and measures them again along that order. An instance runs one search.
/// </summary>
internal sealed class ScreenedOrdering(RepairJobs jobs, PlanEvaluator rough)
{
    private const int MostRounds = 4;
    private const int MostPasses = 5;

    private int[]? _best;
    private double _leastLoss = double.PositiveInfinity;

    /// <summary>The order is null if time ran out before there was any.</summary>
    public async Task<(int[]?, ResultStatus)> SearchAsync()
    {
        bool finished = await StartAsync().ConfigureAwait(false) && await ImproveAsync().ConfigureAwait(false);
        return (_best, finished ? ResultStatus.Heuristic : ResultStatus.Limit);
    }

    // A job's gain when it is done last shows the worth of jobs that help only together. False if time runs out.
    private async Task<bool> StartAsync()
    {
        Plan nothing = jobs.PlanOf([]);
        Plan[] alone = Array.ConvertAll(jobs.All, job => jobs.PlanOf([job]));
        if (!await rough.SolveNearAsync(nothing, [nothing, .. alone], "each repair first").ConfigureAwait(false))
            return false;
        double[] first = Array.ConvertAll(alone, plan => Gain(nothing, plan));
        int[] smith = jobs.SmithOrder(job => first[job]);
        _best = smith;

        Plan[] without = Array.ConvertAll(jobs.All, job => jobs.PlanOf(jobs.All.Except([job])));
        if (!await rough.SolveNearAsync(jobs.Plan, [jobs.Plan, .. without], "each repair last").ConfigureAwait(false))
            return false;
        double[] last = Array.ConvertAll(without, plan => Gain(plan, jobs.Plan));
        return await TryAsync(smith, OrderBy(Mean(first, last)), OrderBy(last)).ConfigureAwait(false);
    }

    private async Task<bool> ImproveAsync()
    {
        int[]? measured = null;
        for (int round = 0; round < MostRounds && measured != _best; round++)
        {
            measured = _best!;
            if (await GainsAlongAsync(measured).ConfigureAwait(false) is not { } gains)
                return false;
            if (!await TryAsync(OrderBy(gains)).ConfigureAwait(false))
                return false;
        }

        return true;
    }

    private static double[] Mean(double[] one, double[] other) => [.. one.Zip(other, (a, b) => (a + b) / 2)];

    private double Gain(Plan before, Plan after) =>
        rough[before].Outcome.SurplusLoss - rough[after].Outcome.SurplusLoss;

    // What each job gains after those that end before it. Null if time runs out.
    private async Task<double[]?> GainsAlongAsync(int[] order)
    {
        int[] ending = [.. jobs.Schedule(order).OrderBy(slot => slot.End).Select(slot => slot.Job)];
        Plan[] done = [.. Enumerable.Range(0, jobs.Count + 1).Select(count => jobs.PlanOf(ending[..count]))];
        if (!await rough.SolveAsync(done).ConfigureAwait(false))
            return null;
        double[] gains = new double[jobs.Count];
        foreach ((int place, int job) in ending.Index())
            gains[job] = Gain(done[place], done[place + 1]);
        return gains;
    }

    // For fixed gains Smith's rule is best with one crew. With several, moving single jobs can still help.
    private int[] OrderBy(double[] gains)
    {
        double Delay(int[] tried) => jobs.Schedule(tried).Sum(slot => gains[slot.Job] * slot.End);
        int[] order = jobs.SmithOrder(job => gains[job]);
        for (int move = 0; jobs.Crews > 1 && move < MostPasses * jobs.Count; move++)
            order = jobs.Reinsertions(order, move % jobs.Count).Prepend(order).MinBy(Delay)!;
        return order;
    }

    // Keeps the best order so far. False if time runs out.
    private async Task<bool> TryAsync(params int[][] orders)
    {
        if (!await rough.SolveAsync(orders.SelectMany(jobs.Stages).Select(stage => stage.Done)).ConfigureAwait(false))
            return false;
        int[] best = orders.MinBy(order => jobs.Loss(rough, order))!;
        if (jobs.Loss(rough, best) < _leastLoss)
        {
            _best = best;
            _leastLoss = jobs.Loss(rough, best);
        }

        return true;
    }
}
