using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>Algorithms 1 and 2 of Rahdar, Wang, Dong and Hu (2022), for one disruption limit.</summary>
internal sealed class Planner(
    TrafficModel model,
    PlanSpace space,
    Threat threat,
    ExpansionOptions options,
    AnalysisContext context
)
{
    /// <summary>A plan is optimal if its bounds are within this share of each other.</summary>
    private const double ProvenGap = 1e-7;

    /// <summary>Bounds are moved outward by this share, for the rounding in their sums.</summary>
    private const double Rounding = 1e-10;

    private const int FirstBranches = 500;
    private const int MostHeuristicBranches = 16 * FirstBranches;

    private readonly Assessor _assessor = new(model, threat, options, context);
    private readonly List<Assessment> _plans = [];
    private readonly List<(double Floor, Assessment Best, double Found)> _history = [];
    private readonly bool _isExact = options.Method == ExpansionMethod.Exact;
    private double _floor;

    private Scrutiny Final => _isExact ? Scrutiny.Proven : Scrutiny.Searched;

    public async Task<LimitOutcome> RunAsync()
    {
        context.Report("worst case without expansion", 0, 1);
        var unexpanded = new Assessment(new int[space.Costs.Length]);
        double[] rankings = await _assessor.RankAsync(unexpanded);
        await ExamineAsync(unexpanded, Scrutiny.Searched);

        context.Report("worst case of the greedy plan", 0, 1);
        Assessment greedy = await GreedyAsync(unexpanded);
        _plans.AddRange(space.Least.Any(lanes => lanes > 0) || greedy == unexpanded ? [greedy] : [greedy, unexpanded]);
        await ExamineAsync(greedy, Scrutiny.Searched);
        if (options.Method != ExpansionMethod.Greedy && space.Choices().Length > 0)
            await ImproveAsync();

        // All three plans face the same disruptions in the end.
        Assessment best;
        do
        {
            await ExamineAsync(unexpanded, Final);
            await ExamineAsync(greedy, Final);
            best = options.Method == ExpansionMethod.Greedy ? greedy : await BestAsync(Final);
        } while (!_assessor.HasFacedAll(unexpanded) || !_assessor.HasFacedAll(greedy));

        bool isCutShort = context.TimeIsUp;
        if (!Meets(best))
            await ProposeAsync(best, isCutShort ? 1 : MostHeuristicBranches, context.Untimed());
        await _assessor.BoundAsync([best, greedy, unexpanded, .. _history.Select(step => step.Best)]);
        return await ConcludeAsync(best, greedy, unexpanded, rankings, isCutShort);
    }

    // Algorithm 2: a lane for each link in turn, by volume / capacity under the worst disruption.
    private async Task<Assessment> GreedyAsync(Assessment unexpanded)
    {
        TrafficState jam = await TrafficAsync(unexpanded);
        int[] plan = space.Widen(
            Threat
                .ByScore([.. jam.Flows])
                .OrderByDescending(link => Math.Round(jam.Flows[link] / jam.Capacities[link], 9))
        );
        if (plan.All(lanes => lanes == 0))
            return unexpanded;
        var greedy = new Assessment(plan);
        await _assessor.ScreenAsync([greedy], [], unexpanded.Worst.Lost);
        return greedy;
    }

    // Algorithm 1: the master proposes plans, and the adversary answers with cuts, until no plan can beat the best.
    private async Task ImproveAsync()
    {
        (Scrutiny scrutiny, int branches) = (Scrutiny.Attacked, FirstBranches);
        double[] centre = _plans[0].Added;
        while (!context.TimeIsUp && (_isExact || _history.Count < options.Iterations))
        {
            Assessment best = await BestAsync(scrutiny);
            context.Report(
                "plans",
                _isExact ? _floor : _history.Count,
                _isExact ? best.Worst.Objective : options.Iterations
            );
            if (await ProposeAsync(best, branches, context) is not { } proposal)
                return;
            if (proposal.Plans.Length > 0 || !proposal.IsComplete)
            {
                // Cuts from between the master's leaps hold its bound up better than those from where it lands.
                centre = [.. centre.Zip(proposal.Relaxed, (before, now) => (before + now) / 2)];
                Assessment[] proposed = Array.ConvertAll(proposal.Plans, plan => new Assessment(plan));
                await _assessor.ScreenAsync(proposed, [centre, proposal.Relaxed], best.Worst.Lost);
                _plans.AddRange(proposed);
                if (proposed.Length == 0)
                    branches = (int)Math.Min(2L * branches, _isExact ? int.MaxValue : MostHeuristicBranches);
                scrutiny = Scrutiny.Attacked;
            }
            else if (best.Scrutiny < Final)
            {
                scrutiny = best.Scrutiny + 1;
            }
            else
            {
                return;
            }
        }
    }

    private async Task<Proposal?> ProposeAsync(Assessment best, int branches, AnalysisContext within)
    {
        Proposal? proposal = new([], double.PositiveInfinity, [], [], IsComplete: true);
        if (space.Choices().Length > 0)
        {
            Cut[] cuts = _assessor.Cuts.ForMaster();
            var master = new MasterTask(
                space,
                cuts,
                [.. _plans.Select(plan => plan.Plan)],
                _floor,
                best.Worst.Objective,
                branches
            );
            if ((proposal = await within.MapAsync(MasterTask.Kind, model, [master]).FirstOrDefaultAsync()) is null)
                return null;
            _assessor.Cuts.MarkUsed(proposal.UsedCuts.Select(index => cuts[index]));
        }

        _floor = Math.Max(_floor, Math.Min(proposal.Bound, _plans.Min(plan => plan.Floor)));
        _history.Add((_floor, best, best.Worst.Objective));
        return proposal;
    }

    private bool Meets(Assessment best) =>
        _history.Count > 0
        && _history[^1].Best == best
        && _floor >= best.Worst.Objective * (1 - 2 * MasterSearch.Tolerance);

    // A plan may only look best because it has been tried least, so the leader is examined until it keeps the lead.
    private async Task<Assessment> BestAsync(Scrutiny scrutiny)
    {
        while (true)
        {
            Assessment[] field =
            [
                .. _plans.Where((plan, index) => !context.TimeIsUp || index == 0 || plan.Scrutiny > Scrutiny.Screened),
            ];
            double least = field.Min(plan => plan.Worst.Objective);
            Assessment leader = field
                .Where(plan => plan.Worst.Objective <= least * (1 + Trial.Noise))
                .MinBy(plan => space.CostOf(plan.Plan))!;
            if (!await AdvanceAsync(leader, scrutiny))
                return leader;
        }
    }

    private async Task ExamineAsync(Assessment plan, Scrutiny scrutiny)
    {
        while (await AdvanceAsync(plan, scrutiny))
            context.Cancellation.ThrowIfCancellationRequested();
    }

    private async Task<bool> AdvanceAsync(Assessment plan, Scrutiny scrutiny)
    {
        if (!_assessor.HasFacedAll(plan))
            await _assessor.ReplayAsync(plan);
        else if (plan.Scrutiny < scrutiny && !context.TimeIsUp)
            await _assessor.EscalateAsync(plan);
        else
            return false;
        return true;
    }

    private Task<TrafficState> TrafficAsync(Assessment plan) =>
        context.RunAsync(
            TrafficTask.Kind,
            model,
            new TrafficTask(threat.Flow, threat.Settings, threat.Capacities(model.Network, plan.Added, plan.Worst.Lost))
        );

    private async Task<LimitOutcome> ConcludeAsync(
        Assessment best,
        Assessment greedy,
        Assessment unexpanded,
        double[] rankings,
        bool isCutShort
    )
    {
        // A proof that rests on equilibria is void if one of them stalled.
        bool isSound = _assessor.Converged || !_isExact;
        double? Ceiling(Assessment plan, double found) =>
            isSound ? Math.Max(plan.Ceiling, found) * (1 + Rounding) : null;
        async Task<PlanOutcome> OutcomeAsync(Assessment plan)
        {
            TrafficState traffic = await TrafficAsync(plan);
            return new PlanOutcome(
                [.. plan.Plan],
                space.CostOf(plan.Plan),
                [.. plan.Worst.Lost.Select(steps => Threat.Lanes(steps))],
                traffic,
                Ceiling(plan, traffic.Objective)
            );
        }

        PlanOutcome[] outcomes = await Task.WhenAll(OutcomeAsync(best), OutcomeAsync(greedy), OutcomeAsync(unexpanded));
        double Floor(double floor) => Math.Min(floor, outcomes[0].Traffic.Objective) * (1 - Rounding);
        return new LimitOutcome
        {
            Limit = Threat.Lanes(threat.Limit),
            Status =
                isCutShort || !_assessor.Converged ? ResultStatus.Limit
                : outcomes[0].UpperBound * (1 - ProvenGap) <= Floor(_floor) ? ResultStatus.Optimal
                : ResultStatus.Heuristic,
            Plan = outcomes[0],
            Greedy = outcomes[1],
            Unexpanded = outcomes[2],
            LowerBound = Floor(_floor),
            Baselines = new AdversaryBaselines(unexpanded.ByPaper, rankings[0], rankings[1]),
            Iterations =
            [
                .. _history.Select(step => new IterationBounds(
                    Floor(step.Floor),
                    step.Found,
                    Ceiling(step.Best, step.Found)
                )),
            ],
            PlansTried = _plans.Count,
            Solves = _assessor.Solves,
            Converged = _assessor.Converged,
            IsCutShort = isCutShort,
        };
    }
}
