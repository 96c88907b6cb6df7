using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>
/// Solves the adversary's subproblem for plans under one disruption limit, and keeps the disruptions and cuts that
/// it finds. Its calls must not overlap.
/// </summary>
internal sealed class SubproblemSolver(
    TrafficModel model,
    AdversaryProblem adversary,
    ExpansionOptions options,
    AnalysisContext context
)
{
    private const int ReplaysPerTask = 24;
    private const int ScreeningReplays = 4;
    private const int CutsMarkedPerPlan = 10;
    private const int SearchRounds = 3;
    private const int ProofsPerRound = 32;

    // Every disruption that has been some plan's worst: in order, and as a set.
    private readonly List<int[]> _kept = [];
    private readonly HashSet<int[]> _keptSet = new(SequenceEquality.Comparer);
    private readonly AnalysisContext _overtime = context.WithOvertime();
    private long _nextStream;

    /// <summary>The time that searches have. Rankings, replays and bounds may run into overtime.</summary>
    public AnalysisContext Searching { get; set; } = context;

    public CutPool Cuts { get; } = new();

    public long Solves { get; private set; }

    public bool Converged { get; private set; } = true;

    public bool HasFacedAll(CandidatePlan plan) => plan.Replayed == _kept.Count || plan.Effort == SearchEffort.Proof;

    /// <summary>Whether <see cref="AdvanceAsync"/> has nothing left to do, or no time to do it.</summary>
    public bool IsSolved(CandidatePlan plan, SearchEffort effort) =>
        HasFacedAll(plan) && (plan.Effort >= effort || Searching.TimeIsUp);

    /// <summary>Has the plan face every kept disruption, and searches with this effort while there is time.</summary>
    public async Task SolveAsync(CandidatePlan plan, SearchEffort effort)
    {
        while (!IsSolved(plan, effort))
        {
            await AdvanceAsync(plan);
            Searching.Cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>One step of <see cref="SolveAsync"/>.</summary>
    public Task AdvanceAsync(CandidatePlan plan) => HasFacedAll(plan) ? RaiseEffortAsync(plan) : ReplayAsync(plan);

    /// <summary>The objectives of the disruptions by volume / capacity and by congestion index.</summary>
    public async Task<double[]> RankAsync(CandidatePlan plan)
    {
        List<EvaluatedDisruption> found = await RunAsync([Request(plan, SubproblemMethod.Rankings, [])], _overtime);
        if (found.Count == 0)
        {
            string advice = adversary.Flow == FlowModel.Blocks ? "; on a large network, `flow` ue is far quicker" : "";
            throw new NoResultInTimeException($"the first disruptions were solved{advice}");
        }

        return [.. found.Select(disruption => disruption.Objective)];
    }

    /// <summary>Tries a few known disruptions, which is enough to rule most plans out.</summary>
    /// <param name="fractionalPlans">Solved for their cuts alone.</param>
    /// <param name="likelyWorst">A disruption that is likely to hurt.</param>
    public async Task ScreenAsync(
        IEnumerable<CandidatePlan> plans,
        IEnumerable<double[]> fractionalPlans,
        int[] likelyWorst,
        AnalysisContext within
    )
    {
        PlanRequest[] requests =
        [
            .. plans.Select(plan => new PlanRequest(plan, ScreeningTask(plan.Added, likelyWorst))),
            .. fractionalPlans.Select(added => new PlanRequest(Plan: null, ScreeningTask(added, likelyWorst))),
        ];
        await RunAsync(requests, within);
        Cuts.MarkUsed(requests.SelectMany(request => TightestCuts(request.Task.Added)));
    }

    /// <summary>Gives each plan an upper bound. False if even the overtime ran out.</summary>
    public async Task<bool> BoundFromAboveAsync(IEnumerable<CandidatePlan> plans)
    {
        CandidatePlan[] unproven = [.. plans.Distinct().Where(plan => plan.Effort != SearchEffort.Proof)];
        IEnumerable<UpperBoundTask> tasks = unproven.Select(plan => new UpperBoundTask(
            adversary,
            plan.Added,
            plan.Worst.Lost
        ));
        List<double> bounds = await _overtime.MapAsync(UpperBoundTask.Kind, model, tasks).ToListAsync();
        foreach ((CandidatePlan plan, double bound) in unproven.Zip(bounds))
            plan.UpperBound = Math.Min(plan.UpperBound, bound);
        return bounds.Count == unproven.Length;
    }

    private IEnumerable<BendersCut> TightestCuts(double[] added) => Cuts.HighestAt(added).Take(CutsMarkedPerPlan);

    private SubproblemTask ScreeningTask(double[] added, int[] likelyWorst)
    {
        IEnumerable<int[]> behindTightestCuts = Cuts.HighestAt(added)
            .Select(cut => cut.Disruption(adversary))
            .Distinct(SequenceEquality.Comparer)
            .Take(ScreeningReplays);
        return new SubproblemTask(adversary, added, SubproblemMethod.Replay, [likelyWorst, .. behindTightestCuts]);
    }

    private PlanRequest Request(CandidatePlan plan, SubproblemMethod method, int[][] given) =>
        new(plan, new SubproblemTask(adversary, plan.Added, method, given));

    // Each ascent has a random stream of its own. Without a start it draws one.
    private PlanRequest Ascent(CandidatePlan plan, int[]? start)
    {
        int[][] given = start is null ? [] : [start];
        long stream = _nextStream++;
        return new PlanRequest(
            plan,
            new SubproblemTask(adversary, plan.Added, SubproblemMethod.IteratedAscent, given, options.Seed, stream)
        );
    }

    // Tries the kept disruptions that the plan has not faced.
    private async Task ReplayAsync(CandidatePlan plan)
    {
        IEnumerable<int[][]> unseen = _kept.Skip(plan.Replayed).Chunk(ReplaysPerTask);
        PlanRequest[] requests = [.. unseen.Select(batch => Request(plan, SubproblemMethod.Replay, batch))];
        plan.Replayed = _kept.Count;
        await RunAsync(requests, _overtime);
    }

    // Takes the plan to the next level of effort, unless time runs out.
    private async Task RaiseEffortAsync(CandidatePlan plan)
    {
        if (plan.Effort == SearchEffort.Screening)
            await QuickSearchAsync(plan);
        else if (plan.Effort == SearchEffort.Quick)
            await FullSearchAsync(plan);
        else
            await ProveAsync(plan);

        Cuts.MarkUsed(TightestCuts(plan.Added));
        if (!Searching.TimeIsUp)
            plan.Effort++;
    }

    private async Task QuickSearchAsync(CandidatePlan plan)
    {
        List<PlanRequest> requests = [Request(plan, SubproblemMethod.Paper, [])];
        for (int index = 0; index < 1 + options.Starts / 8; index++)
            requests.Add(Ascent(plan, index % 2 == 0 ? plan.Worst.Lost : null));
        List<EvaluatedDisruption> found = await RunAsync([.. requests], Searching);
        plan.PaperObjective = found.FirstOrDefault()?.Objective;
    }

    // Random starts first. Later rounds start from ever fewer of the worst disruptions found.
    private async Task FullSearchAsync(CandidatePlan plan)
    {
        List<EvaluatedDisruption> found = [plan.Worst];
        PlanRequest[] requests = [.. Enumerable.Range(0, options.Starts).Select(_ => Ascent(plan, start: null))];
        found.AddRange(await RunAsync(requests, Searching));

        int restarts = (options.Starts + 1) / 2;
        for (int round = 1; round < SearchRounds; round++)
        {
            int[][] elite = found
                .OrderByDescending(disruption => disruption.Objective)
                .Select(disruption => disruption.Lost)
                .Distinct(SequenceEquality.Comparer)
                .Take(1 + options.Starts / (4 * round * round))
                .ToArray();
            requests = [.. Enumerable.Range(0, restarts).Select(index => Ascent(plan, elite[index % elite.Length]))];
            found.AddRange(await RunAsync(requests, Searching));
        }
    }

    // Branch and bound, with the highest bound first and then the deepest node.
    private async Task ProveAsync(CandidatePlan plan)
    {
        var open = new PriorityQueue<ProofNode, (double, int)>();
        open.Enqueue(new ProofNode([], double.PositiveInfinity), default);
        double PruningLevel() => plan.Worst.Objective * (1 + ProofTask.Tolerance);

        while (open.Count > 0 && open.Peek().UpperBound > PruningLevel())
        {
            plan.UpperBound = Math.Min(plan.UpperBound, open.Peek().UpperBound);
            var round = new List<ProofTask>();
            while (round.Count < ProofsPerRound && open.Count > 0)
                round.Add(new ProofTask(adversary, plan.Added, open.Dequeue(), plan.Worst.Objective));

            await foreach (ProofResult result in Searching.MapAsync(ProofTask.Kind, model, round))
            {
                Record(plan, result.Found);
                open.EnqueueRange(result.Open.Select(node => (node, (-node.UpperBound, -node.Ranges.Length))));
            }

            if (Searching.TimeIsUp)
                return;
            double total = double.IsFinite(plan.UpperBound) ? plan.UpperBound : 2 * plan.Worst.Objective;
            Searching.Report("proving the worst case", plan.Worst.Objective, total);
        }

        plan.UpperBound = PruningLevel();
    }

    private async Task<List<EvaluatedDisruption>> RunAsync(PlanRequest[] requests, AnalysisContext within)
    {
        var found = new List<EvaluatedDisruption>();
        int done = 0;
        IEnumerable<SubproblemTask> tasks = requests.Select(request => request.Task);
        await foreach (SubproblemResult result in within.MapAsync(SubproblemTask.Kind, model, tasks))
        {
            Record(requests[done].Plan, result);
            found.AddRange(result.Disruptions);
            done++;
        }

        foreach (CandidatePlan plan in requests.Take(done).Select(request => request.Plan).OfType<CandidatePlan>())
        {
            if (_keptSet.Add(plan.Worst.Lost))
                _kept.Add(plan.Worst.Lost);
        }

        return found;
    }

    private void Record(CandidatePlan? plan, SubproblemResult result)
    {
        Cuts.Add(result.Cuts);
        Solves += result.Solves;
        Converged &= result.Converged;
        if (plan is null)
            return;

        foreach (EvaluatedDisruption disruption in result.Disruptions)
        {
            if (disruption.Objective > plan.Worst.Objective * (1 + DisruptedTraffic.Noise))
                plan.Worst = disruption;
        }

        plan.LowerBound = result.Cuts.Select(cut => cut.At(plan.Added)).Append(plan.LowerBound).Max();

        // An equilibrium's objective is a bound only at a small gap, which the exact method alone requires.
        if (adversary.Flow == FlowModel.Ue && options.Method == ExpansionMethod.Exact && Converged)
            plan.LowerBound = Math.Max(plan.LowerBound, plan.Worst.Objective);
    }

    /// <param name="Plan">The plan that the task's result is recorded for; null for a fractional one.</param>
    private readonly record struct PlanRequest(CandidatePlan? Plan, SubproblemTask Task);
}
