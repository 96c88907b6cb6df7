using System.Diagnostics;
using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>Algorithms 1 and 2 of Rahdar, Wang, Dong and Hu (2022), for one disruption limit.</summary>
internal sealed class BendersDecomposition(
    TrafficModel model,
    PlanSpace space,
    AdversaryProblem adversary,
    ExpansionOptions options,
    AnalysisContext context
)
{
    /// <summary>A plan is optimal if its bounds are within this share of each other.</summary>
    private const double ProvenGap = 1e-7;

    /// <summary>Bounds are moved outward by this share, for the rounding in their sums.</summary>
    private const double Rounding = 1e-10;

    // What is left for the figures of the result, in the time that the rankings took: about that many solves each.
    private const double ReserveForResult = 4;
    private const double ReserveForScenario = 0.5;

    // What the iterations leave to search their best plan in full, in the time that the greedy plan's search took.
    private const double ReserveForLeader = 1.5;

    private const int FirstBranchLimit = 500;
    private const int HeuristicBranchLimit = 16 * FirstBranchLimit;

    private readonly SubproblemSolver _subproblems = new(model, adversary, options, context);
    private readonly bool _isExact = options.Method == ExpansionMethod.Exact;
    private readonly bool _hasChoice = space.FreeLinks().Length > 0;

    // The feasible plans tried so far. The first is the greedy one.
    private readonly List<CandidatePlan> _plans = [];
    private readonly List<Iteration> _iterations = [];
    private double _lowerBound;
    private bool _isCutShort;
    private int _branchLimit = FirstBranchLimit;

    // A running mean of the master's relaxed solutions. Cuts there raise its bound faster than cuts at the solutions.
    private double[] _stabilityCentre = [];

    private SearchEffort FinalEffort => _isExact ? SearchEffort.Proof : SearchEffort.Full;

    public async Task<LimitOutcome> RunAsync()
    {
        context.Report("worst case without expansion", 0, 1);
        var unexpanded = new CandidatePlan(new int[space.Costs.Length]);
        long began = Stopwatch.GetTimestamp();
        double[] rankings = await _subproblems.RankAsync(unexpanded);
        double solves = ReserveForResult + ReserveForScenario * options.Scenarios.Count;
        AnalysisContext searching = context.WithReserve(solves * Stopwatch.GetElapsedTime(began), mostShare: 0.4);

        // Plans are compared by the worst that is found for them, so none may have more time than the next.
        bool mayAddLanes = space.MaxAdded.Any(lanes => lanes > 0);
        await SearchAsync(mayAddLanes ? searching.WithShareOfTime(0.5) : searching, () =>
            _subproblems.SolveAsync(unexpanded, SearchEffort.Full)
        );

        context.Report("worst case of the greedy plan", 0, 1);
        CandidatePlan greedy = await GreedyPlanAsync(unexpanded);
        began = Stopwatch.GetTimestamp();
        await SearchAsync(searching, () => _subproblems.SolveAsync(greedy, SearchEffort.Full));
        AddFirstPlans(greedy, unexpanded);

        if (options.Method != ExpansionMethod.Greedy && _hasChoice)
            await SearchAsync(searching.WithReserve(ReserveForLeader * Stopwatch.GetElapsedTime(began)), IterateAsync);

        _subproblems.Searching = searching;
        if (_isCutShort)
            await FindIncumbentAsync(SearchEffort.Full);
        CandidatePlan best = await CompareOnEqualTermsAsync(greedy, unexpanded);
        _isCutShort |= searching.TimeIsUp;

        CandidatePlan[] reported = [best, greedy, unexpanded];
        TrafficState[] traffic = await Task.WhenAll(reported.Select(WorstTrafficAsync));
        await FinishLowerBoundAsync(best);
        IEnumerable<CandidatePlan> incumbents = _iterations.Select(step => step.Incumbent);
        bool hasAllBounds = await _subproblems.BoundFromAboveAsync([.. reported, .. incumbents]);
        _isCutShort |= !hasAllBounds;
        return OutcomeOf([.. reported.Zip(traffic, PlanOutcomeOf)], unexpanded, rankings);
    }

    private async Task SearchAsync(AnalysisContext within, Func<Task> search)
    {
        _subproblems.Searching = within;
        await search();
        _isCutShort |= within.TimeIsUp;
    }

    // Algorithm 1: the master proposes plans, and the subproblems answer with cuts, until no plan can beat the best.
    private async Task IterateAsync()
    {
        SearchEffort effort = SearchEffort.Quick;
        while (!_subproblems.Searching.TimeIsUp && (_isExact || _iterations.Count < options.Iterations))
        {
            CandidatePlan incumbent = await FindIncumbentAsync(effort);
            ReportProgress(incumbent);

            MasterSolution? master = await SolveMasterAsync(incumbent, _branchLimit, _subproblems.Searching);
            if (master is null)
                return;
            UpdateBounds(master.Bound, incumbent);

            if (master.Plans.Length == 0 && master.IsComplete)
            {
                // No plan can beat the incumbent, unless a harder search finds it a worse disruption.
                if (incumbent.Effort >= FinalEffort)
                    return;
                effort = incumbent.Effort + 1;
                continue;
            }

            UpdateStabilityCentre(master);
            await SolveSubproblemsAndAddCutsAsync(master, incumbent);
            RaiseBranchLimitIfNoPlan(master);
            effort = SearchEffort.Quick;
        }
    }

    // Algorithm 2: a lane for each link in turn, by volume / capacity under the worst disruption.
    private async Task<CandidatePlan> GreedyPlanAsync(CandidatePlan unexpanded)
    {
        TrafficState worst = await WorstTrafficAsync(unexpanded);
        double VolumeOverCapacity(int link) => Math.Round(worst.Flows[link] / worst.Capacities[link], 9);
        int[] lanes = space.Widen(Indices.ByScore([.. worst.Flows]).OrderByDescending(VolumeOverCapacity));
        if (lanes.All(added => added == 0))
            return unexpanded;

        var greedy = new CandidatePlan(lanes);
        await _subproblems.ScreenAsync([greedy], [], unexpanded.Worst.Lost, context.WithOvertime());
        return greedy.HasWorst ? greedy : throw new NoResultInTimeException("the first plan had faced a disruption");
    }

    private void AddFirstPlans(CandidatePlan greedy, CandidatePlan unexpanded)
    {
        _plans.Add(greedy);
        bool mayAddNothing = space.MinAdded.All(lanes => lanes == 0);
        if (mayAddNothing && greedy != unexpanded)
            _plans.Add(unexpanded);
        _stabilityCentre = greedy.Added;
    }

    // A plan may look best only because it was searched least, so the leader is searched until it keeps the lead.
    private async Task<CandidatePlan> FindIncumbentAsync(SearchEffort effort)
    {
        CandidatePlan leader = Leader();
        while (!_subproblems.IsSolved(leader, effort))
        {
            await _subproblems.AdvanceAsync(leader);
            leader = Leader();
        }

        return leader;
    }

    // The plan with the least worst case found, and the cheapest of equals. Once time is up, a plan that was searched
    // less than the greedy one cannot catch up, so it does not count.
    private CandidatePlan Leader()
    {
        List<CandidatePlan> eligible = _plans;
        if (_subproblems.Searching.TimeIsUp)
        {
            SearchEffort least = _plans[0].Effort >= SearchEffort.Full ? SearchEffort.Full : SearchEffort.Quick;
            eligible = _plans.FindAll(plan => plan == _plans[0] || plan.Effort >= least);
        }

        double threshold = eligible.Min(plan => plan.Worst.Objective) * (1 + DisruptedTraffic.Noise);
        return eligible.Where(plan => plan.Worst.Objective <= threshold).MinBy(plan => space.CostOf(plan.Lanes))!;
    }

    private void ReportProgress(CandidatePlan incumbent)
    {
        if (_isExact)
            context.Report("plans", _lowerBound, incumbent.Worst.Objective);
        else
            context.Report("plans", _iterations.Count, options.Iterations);
    }

    // Null if time runs out.
    private async Task<MasterSolution?> SolveMasterAsync(CandidatePlan incumbent, int branches, AnalysisContext within)
    {
        if (!_hasChoice)
            return new MasterSolution([], double.PositiveInfinity, [], [], IsComplete: true);

        BendersCut[] cuts = _subproblems.Cuts.ForMaster();
        int[][] tried = [.. _plans.Select(plan => plan.Lanes)];
        var task = new MasterTask(space, cuts, tried, _lowerBound, incumbent.Worst.Objective, branches);
        MasterSolution? master = await within.MapAsync(MasterTask.Kind, model, [task]).FirstOrDefaultAsync();
        if (master is not null)
            _subproblems.Cuts.MarkUsed(master.UsedCuts.Select(index => cuts[index]));
        return master;
    }

    // The master bounds only the untried plans; the tried ones have bounds of their own.
    private void UpdateBounds(double masterBound, CandidatePlan incumbent)
    {
        double triedBound = _plans.Min(plan => plan.LowerBound);
        _lowerBound = Math.Max(_lowerBound, Math.Min(masterBound, triedBound));
        _iterations.Add(new Iteration(_lowerBound, incumbent, incumbent.Worst.Objective));
    }

    private void UpdateStabilityCentre(MasterSolution master) =>
        _stabilityCentre = [.. _stabilityCentre.Zip(master.Relaxed, (before, now) => (before + now) / 2)];

    private async Task SolveSubproblemsAndAddCutsAsync(MasterSolution master, CandidatePlan incumbent)
    {
        CandidatePlan[] proposed = Array.ConvertAll(master.Plans, lanes => new CandidatePlan(lanes));
        await _subproblems.ScreenAsync(
            proposed,
            [_stabilityCentre, master.Relaxed],
            incumbent.Worst.Lost,
            _subproblems.Searching
        );
        _plans.AddRange(proposed.Where(plan => plan.HasWorst));
    }

    private void RaiseBranchLimitIfNoPlan(MasterSolution master)
    {
        if (master.Plans.Length == 0)
            _branchLimit = (int)Math.Min(2L * _branchLimit, _isExact ? int.MaxValue : HeuristicBranchLimit);
    }

    // Returns the best plan once it and the other two have faced the same disruptions.
    private async Task<CandidatePlan> CompareOnEqualTermsAsync(CandidatePlan greedy, CandidatePlan unexpanded)
    {
        while (true)
        {
            await _subproblems.SolveAsync(unexpanded, FinalEffort);
            await _subproblems.SolveAsync(greedy, FinalEffort);
            CandidatePlan best = greedy;
            if (options.Method != ExpansionMethod.Greedy)
                best = await FindIncumbentAsync(FinalEffort);
            if (_subproblems.HasFacedAll(unexpanded) && _subproblems.HasFacedAll(greedy))
                return best;
        }
    }

    // One more master problem, unless the last one closed the gap to this plan.
    private async Task FinishLowerBoundAsync(CandidatePlan best)
    {
        bool isGapClosed =
            _iterations.LastOrDefault()?.Incumbent == best
            && _lowerBound >= best.Worst.Objective * (1 - 2 * MasterBranchAndBound.Tolerance);
        if (isGapClosed)
            return;

        MasterSolution? master = await SolveMasterAsync(
            best,
            _isCutShort ? 1 : HeuristicBranchLimit,
            context.WithOvertime()
        );
        if (master is null)
            _isCutShort = true;
        else
            UpdateBounds(master.Bound, best);
    }

    private Task<TrafficState> WorstTrafficAsync(CandidatePlan plan)
    {
        double[] capacities = adversary.Capacities(model.Network, plan.Added, plan.Worst.Lost);
        return context.RunAsync(
            TrafficTask.Kind,
            model,
            new TrafficTask(adversary.Flow, adversary.Settings, capacities)
        );
    }

    // The outcomes are of the best plan, the greedy one and no expansion.
    private LimitOutcome OutcomeOf(PlanOutcome[] outcomes, CandidatePlan unexpanded, double[] rankings)
    {
        PlanOutcome chosen = outcomes[0];
        double ReportedLowerBound(double bound) => Math.Min(bound, chosen.Traffic.Objective) * (1 - Rounding);
        IterationBounds BoundsOf(Iteration step) =>
            new(
                ReportedLowerBound(step.LowerBound),
                step.WorstFound,
                ReportedUpperBound(step.Incumbent, step.WorstFound)
            );

        double lowerBound = ReportedLowerBound(_lowerBound);
        return new LimitOutcome
        {
            Limit = Steps.ToLanes(adversary.Limit),
            Status = StatusOf(lowerBound, chosen.UpperBound),
            Plan = chosen,
            Greedy = outcomes[1],
            Unexpanded = outcomes[2],
            LowerBound = lowerBound,
            Baselines = new AdversaryBaselines(unexpanded.PaperObjective, rankings[0], rankings[1]),
            Iterations = [.. _iterations.Select(BoundsOf)],
            PlansTried = _plans.Count,
            Solves = _subproblems.Solves,
            Converged = _subproblems.Converged,
            IsCutShort = _isCutShort,
        };
    }

    private PlanOutcome PlanOutcomeOf(CandidatePlan plan, TrafficState traffic) =>
        new(
            [.. plan.Lanes],
            space.CostOf(plan.Lanes),
            [.. plan.Worst.Lost.Select(steps => Steps.ToLanes(steps))],
            traffic,
            ReportedUpperBound(plan, traffic.Objective)
        );

    private double? ReportedUpperBound(CandidatePlan plan, double worstFound)
    {
        // A proof that rests on equilibria is void if one of them stalled.
        if (double.IsPositiveInfinity(plan.UpperBound) || (_isExact && !_subproblems.Converged))
            return null;
        return Math.Max(plan.UpperBound, worstFound) * (1 + Rounding);
    }

    private ResultStatus StatusOf(double lowerBound, double? upperBound)
    {
        if (_isCutShort || !_subproblems.Converged)
            return ResultStatus.Limit;
        return upperBound * (1 - ProvenGap) <= lowerBound ? ResultStatus.Optimal : ResultStatus.Heuristic;
    }

    /// <summary>The state of the search after one master problem.</summary>
    private sealed record Iteration(double LowerBound, CandidatePlan Incumbent, double WorstFound);
}
