using System.Collections.Immutable;
using NetResilience.Analyses.Work;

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
        (_problem, _evaluator, _plan, _crews) = (problem, evaluator, plan, crews);
        _sites = [.. Enumerable.Range(0, plan.Levels.Length).Where(site => plan.Levels[site] > 0)];
        _durations = [.. _sites.Select(site => problem.Option(site, plan.Levels[site]).Duration!.Value)];
    }

    private int[] Jobs => [.. Enumerable.Range(0, _sites.Length)];

    public async Task<RepairOrder> FindAsync(AnalysisContext context)
    {
        context.Report("repair order", 0, 1);
        (int[] order, ResultStatus status) =
            _sites.Length <= _crews ? (Jobs, ResultStatus.Optimal)
            : _sites.Length <= (_crews == 1 ? MostProvenForOneCrew : MostProvenForSeveral)
                ? await ProveAsync().ConfigureAwait(false)
            : await SearchAsync(context).ConfigureAwait(false);
        await _evaluator.SolveWhateverTheTimeAsync(Stages(order).Select(stage => stage.Done)).ConfigureAwait(false);
        return new RepairOrder(
            status,
            _crews,
            [
                .. Schedule(order)
                    .Select(slot => new ScheduledRepair(
                        _problem.Option(_sites[slot.Job], _plan.Levels[_sites[slot.Job]]),
                        slot.Crew + 1,
                        slot.Start,
                        slot.End
                    )),
            ],
            [.. Stages(order).Select(stage => new RecoveryStep(stage.Time, _evaluator[stage.Done].Outcome))]
        );
    }

    // A dynamic program over the jobs that are done and the time left on those under way.
    private async Task<(int[], ResultStatus)> ProveAsync()
    {
        Plan[] subsets =
        [
            .. Enumerable
                .Range(0, 1 << _sites.Length)
                .Select(mask => PlanOf(Jobs.Where(job => (mask >> job & 1) == 1))),
        ];
        if (
            !await _evaluator
                .SolveAsync(subsets.Select((_, index) => subsets[index ^ (index >> 1)]))
                .ConfigureAwait(false)
        )
            return (Jobs, ResultStatus.Limit);
        double[] excess = Array.ConvertAll(subsets, Excess);
        var known = new Dictionary<Progress, (double, ImmutableStack<int>)>();
        (double Loss, ImmutableStack<int> Order) Best(Progress now)
        {
            if (now.Done == subsets.Length - 1)
                return (0, []);
            if (known.TryGetValue(now, out (double Loss, ImmutableStack<int> Order) best))
                return best;
            int[] waiting =
            [
                .. Jobs.Where(job =>
                    (now.Done >> job & 1) == 0 && !Array.Exists(now.UnderWay, work => work.Job == job)
                ),
            ];
            if (waiting.Length > 0 && now.UnderWay.Length < _crews)
            {
                return known[now] = waiting
                    .Select(job =>
                        Best(now with { UnderWay = [.. now.UnderWay.Append((_durations[job], job)).Order()] })
                            is var rest
                            ? (rest.Loss, rest.Order.Push(job))
                            : default
                    )
                    .MinBy(choice => choice.Loss);
            }

            (double wait, int ended) = now.UnderWay[0];
            best = Best(
                new Progress(
                    now.Done | 1 << ended,
                    [.. now.UnderWay.Skip(1).Select(work => (work.Left - wait, work.Job))]
                )
            );
            return (best.Loss + wait * excess[now.Done], best.Order);
        }

        return ([.. Best(new Progress(0, [])).Order], ResultStatus.Optimal);
    }

    // Starts from Smith's rule, the most gain for its time first, and moves one job at a time to its best place.
    private async Task<(int[], ResultStatus)> SearchAsync(AnalysisContext context)
    {
        if (!await _evaluator.SolveAsync(Jobs.Select(job => PlanOf([job]))).ConfigureAwait(false))
            return (Jobs, ResultStatus.Limit);
        int[] order =
        [
            .. Jobs.OrderBy(job => (Excess(PlanOf([job])) - Excess(PlanOf([]))) / Math.Max(_durations[job], 1e-100)),
        ];
        for (int job = 0, unmoved = 0; unmoved < order.Length; job = (job + 1) % order.Length)
        {
            context.Report("repair order", unmoved, order.Length);
            int[] others = [.. order.Where(other => other != job)];
            int[][] moves = [.. Jobs.Select(place => (int[])[.. others[..place], job, .. others[place..]])];
            if (
                context.TimeIsUp
                || !await _evaluator
                    .SolveAsync(moves.SelectMany(Stages).Select(stage => stage.Done))
                    .ConfigureAwait(false)
            )
            {
                return (order, ResultStatus.Limit);
            }

            (int[] best, double present) = (moves.MinBy(Loss)!, Loss(order));
            (order, unmoved) = Loss(best) < present - 1e-7 * Math.Abs(present) ? (best, 1) : (order, unmoved + 1);
        }

        return (order, ResultStatus.Heuristic);
    }

    private double Excess(Plan done) => _evaluator[done].Outcome.SurplusLoss - _evaluator[_plan].Outcome.SurplusLoss;

    private double Loss(int[] order) =>
        Stages(order) is var stages
            ? stages.Zip(stages.Skip(1), (stage, next) => Excess(stage.Done) * (next.Time - stage.Time)).Sum()
            : 0;

    private Plan PlanOf(IEnumerable<int> jobs) => jobs.Aggregate(_evaluator.Space.DoNothing(), Finish);

    private Plan Finish(Plan done, int job) => done.With(_sites[job], _plan.Levels[_sites[job]]);

    private IEnumerable<(int Job, int Crew, double Start, double End)> Schedule(int[] order)
    {
        double[] freeAt = new double[Math.Min(_crews, order.Length)];
        foreach (int job in order)
        {
            int crew = Array.IndexOf(freeAt, freeAt.Min());
            yield return (job, crew, freeAt[crew], freeAt[crew] += _durations[job]);
        }
    }

    // What is done at time 0, and at each time when jobs end.
    private List<(double Time, Plan Done)> Stages(int[] order)
    {
        List<(double Time, Plan Done)> stages = [(0, _evaluator.Space.DoNothing())];
        foreach (
            IGrouping<double, int> ending in Schedule(order)
                .GroupBy(slot => slot.End, slot => slot.Job)
                .OrderBy(ending => ending.Key)
        )
        {
            stages.Add((ending.Key, ending.Aggregate(stages[^1].Done, Finish)));
        }

        return stages;
    }

    /// <param name="Done">A bit for each job.</param>
    /// <param name="UnderWay">The next to end comes first.</param>
    private sealed record Progress(int Done, (double Left, int Job)[] UnderWay)
    {
        public bool Equals(Progress? other) => Done == other?.Done && UnderWay.AsSpan().SequenceEqual(other.UnderWay);

        public override int GetHashCode() => UnderWay.Aggregate(Done, HashCode.Combine);
    }
}
