using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// Orders a plan's repairs, called jobs. A crew that is free starts the next job at once, and a link gains its capacity
/// when its job ends. The best order accumulates least loss of surplus above that of the finished plan.
/// </summary>
internal sealed class RepairOrdering
{
    // The most jobs whose best order is proven. It takes an equilibrium for each subset of them.
    private const int MostProvenForOneCrew = 12;
    private const int MostProvenForSeveral = 9;

    private readonly RepairProblem _problem;
    private readonly PlanEvaluator _evaluator;
    private readonly Plan _plan;
    private readonly int _crews;
    private readonly int[] _sites;
    private readonly double[] _durations;

    /// <param name="evaluator">Holds the plan, and doing nothing.</param>
    public RepairOrdering(RepairProblem problem, PlanEvaluator evaluator, Plan plan, int crews)
    {
        _problem = problem;
        _evaluator = evaluator;
        _plan = plan;
        _crews = crews;
        _sites = [.. Enumerable.Range(0, plan.Levels.Length).Where(site => plan.Levels[site] > 0)];
        _durations = [.. _sites.Select(site => problem.Option(site, plan.Levels[site]).Duration!.Value)];
    }

    private int[] Jobs => [.. Enumerable.Range(0, _sites.Length)];

    /// <summary>The best order found; null if time ran out before any had been valued.</summary>
    public async Task<RepairOrder?> FindAsync(AnalysisContext context)
    {
        context.Report("repair order", 0, 1);
        (int[]? order, ResultStatus status) = await ChooseOrderAsync(context).ConfigureAwait(false);
        return await DescribeAsync(order, status).ConfigureAwait(false);
    }

    /// <summary>The order that a search starts from; null if time runs out.</summary>
    public async Task<RepairOrder?> FindFirstAsync()
    {
        if (_sites.Length <= _crews)
            return await DescribeAsync(Jobs, ResultStatus.Optimal).ConfigureAwait(false);

        int[]? order = await SmithOrderAsync().ConfigureAwait(false);
        return await DescribeAsync(order, ResultStatus.Limit).ConfigureAwait(false);
    }

    private async Task<RepairOrder?> DescribeAsync(int[]? order, ResultStatus status)
    {
        if (order is null)
            return null;

        List<(double Time, Plan Done)> stages = Stages(order);
        bool finished = await _evaluator.SolveAsync(stages.Select(stage => stage.Done)).ConfigureAwait(false);
        if (!finished)
            return null;

        return new RepairOrder(
            status,
            _crews,
            [
                .. Schedule(order)
                    .Select(slot => new ScheduledRepair(RepairOf(slot.Job), slot.Crew + 1, slot.Start, slot.End)),
            ],
            [.. stages.Select(stage => new RecoveryStep(stage.Time, _evaluator[stage.Done].Outcome))]
        );
    }

    private Task<(int[]?, ResultStatus)> ChooseOrderAsync(AnalysisContext context)
    {
        if (_sites.Length <= _crews)
            return Task.FromResult<(int[]?, ResultStatus)>((Jobs, ResultStatus.Optimal));
        int mostProven = _crews == 1 ? MostProvenForOneCrew : MostProvenForSeveral;
        return _sites.Length <= mostProven ? ProveAsync() : SearchAsync(context);
    }

    private async Task<(int[]?, ResultStatus)> ProveAsync()
    {
        Plan SubsetOf(int mask) => PlanOf(Jobs.Where(job => (mask >> job & 1) == 1));
        Plan[] subsets = [.. Enumerable.Range(0, 1 << _sites.Length).Select(SubsetOf)];

        // In Gray-code order each subset differs by one job from the last, whose equilibrium it starts from.
        IEnumerable<Plan> grayOrder = subsets.Select((_, index) => subsets[index ^ (index >> 1)]);
        bool finished = await _evaluator.SolveAsync(grayOrder).ConfigureAwait(false);
        if (!finished)
            return (null, ResultStatus.Limit);
        var program = new OrderingProgram(_durations, _crews, Array.ConvertAll(subsets, Excess));
        return (program.BestOrder(), ResultStatus.Optimal);
    }

    // Smith's rule: the most gain for its time first. Null if time runs out.
    private async Task<int[]?> SmithOrderAsync()
    {
        bool finished = await _evaluator.SolveAsync(Jobs.Select(job => PlanOf([job]))).ConfigureAwait(false);
        return finished ? [.. Jobs.OrderBy(SmithRatio)] : null;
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
            int[][] moves = Reinsertions(order, job);
            IEnumerable<Plan> stages = moves.SelectMany(Stages).Select(stage => stage.Done);
            bool finished = await _evaluator.SolveAsync(stages).ConfigureAwait(false);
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

    // The order with the job at each place in turn.
    private int[][] Reinsertions(int[] order, int job)
    {
        int[] others = [.. order.Where(other => other != job)];
        int[] InsertedAt(int place) => [.. others[..place], job, .. others[place..]];
        return Array.ConvertAll(Jobs, InsertedAt);
    }

    private double SmithRatio(int job) =>
        (Excess(PlanOf([job])) - Excess(PlanOf([]))) / Math.Max(_durations[job], 1e-100);

    private RepairOption RepairOf(int job) => _problem.Option(_sites[job], _plan.Levels[_sites[job]]);

    private double Excess(Plan done) => _evaluator[done].Outcome.SurplusLoss - _evaluator[_plan].Outcome.SurplusLoss;

    private double Loss(int[] order)
    {
        List<(double Time, Plan Done)> stages = Stages(order);
        return stages.Zip(stages.Skip(1), (stage, next) => Excess(stage.Done) * (next.Time - stage.Time)).Sum();
    }

    private Plan PlanOf(IEnumerable<int> jobs) => jobs.Aggregate(_evaluator.Space.DoNothing(), Finish);

    private Plan Finish(Plan done, int job) => done.With(_sites[job], _plan.Levels[_sites[job]]);

    private IEnumerable<(int Job, int Crew, double Start, double End)> Schedule(int[] order)
    {
        double[] freeAt = new double[Math.Min(_crews, order.Length)];
        foreach (int job in order)
        {
            int crew = Array.IndexOf(freeAt, freeAt.Min());
            double start = freeAt[crew];
            freeAt[crew] += _durations[job];
            yield return (job, crew, start, freeAt[crew]);
        }
    }

    // What is done at time 0, and at each time when jobs end.
    private List<(double Time, Plan Done)> Stages(int[] order)
    {
        List<(double Time, Plan Done)> stages = [(0, _evaluator.Space.DoNothing())];
        var endings = Schedule(order).GroupBy(slot => slot.End, slot => slot.Job).OrderBy(ending => ending.Key);
        foreach (IGrouping<double, int> ending in endings)
            stages.Add((ending.Key, ending.Aggregate(stages[^1].Done, Finish)));
        return stages;
    }
}
