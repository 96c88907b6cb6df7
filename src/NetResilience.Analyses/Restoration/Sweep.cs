using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>Solves every plan of some damage sets, and collects their Pareto fronts.</summary>
/// <remarks>
/// A plan that gives a link its old capacity back has the capacity vector of a plan of the set without that link, which
/// costs no more. So smaller sets must come first, and a set solves only the vectors in which all its links differ.
/// </remarks>
internal sealed class Sweep(TrafficModel model, SweepOptions options, PlanOutcome undamaged)
{
    private readonly double[] _budgets = options.AscendingBudgets();
    private readonly DemandSettings _settings = options.ToSettings();
    private readonly Criteria _criteria = Criteria.Of(model, undamaged.TotalTravelTime);
    private readonly Dictionary<Damage, PlanOutcome> _ofSmallerSets = new() { [Damage.None] = undamaged };
    private readonly bool _vectorsRecur = CanRestoreExactly(model.Network, options);
    private readonly List<SweepCase> _cases = [];
    private long _plans;
    private long _equilibria;
    private long _unconverged;

    public static double CountSets(SweepOptions options) => Subsets.Count(options.Damage.Count, options.MostDamaged);

    public async Task SolveAsync(IEnumerable<LinkDamage[]> sets, AnalysisContext context)
    {
        var open = new Queue<OpenSet>();
        IEnumerable<PlanListTask> Tasks(LinkDamage[] damage)
        {
            OpenSet set = Open(damage);
            open.Enqueue(set);
            IEnumerable<Plan[]> batches = set.Own.Select(own => own.Plan).Chunk(TaskSizes.SolvesPerTask(model, 20_000));

            // A set with nothing to solve still sends a task, whose result closes it in its turn.
            return batches.DefaultIfEmpty([]).Select(plans => new PlanListTask(_settings, set.Problem.Space, plans));
        }

        var results = context.MapAsync(PlanListTask.Kind, model, sets.SelectMany(Tasks));
        await foreach (PlanOutcome[] outcomes in results.ConfigureAwait(false))
        {
            OpenSet oldest = open.Peek();
            oldest.Outcomes.AddRange(outcomes);
            if (oldest.Outcomes.Count == oldest.Own.Length)
                Close(open.Dequeue());
            context.Report("damage sets", _cases.Count, CountSets(options));
        }
    }

    public SweepResult Result()
    {
        var warnings = new List<string>();
        if (_cases.Count < CountSets(options))
        {
            warnings.Add(
                $"time ran out after {_cases.Count} of {(long)CountSets(options)} damage sets; "
                    + "the figures are of those alone, which are no random sample"
            );
        }

        if (_unconverged > 0)
            warnings.Add(CommonWarnings.Stalled(_unconverged));
        bool isTight = options.Gap <= SolveSettings.LoosestGapForProof;
        ResultStatus status = ResultStatuses.Of(isComplete: warnings.Count == 0, isProven: isTight);
        if (!isTight)
            warnings.Add(CommonWarnings.TooLooseToProve());
        return new SweepResult(
            status,
            [.. _cases],
            _plans,
            _equilibria,
            [.. warnings, .. CommonWarnings.LooseGap(options.Gap)]
        );
    }

    // True if some level gives a link exactly its undamaged capacity.
    private static bool CanRestoreExactly(Network network, SweepOptions options)
    {
        RepairSpace all = new RepairProblem(network, options.Damage, options.Repairs).Space;
        return all.Links.Index().Any(site => all.Capacities[site.Index].Contains(network.Links[site.Item].Capacity));
    }

    private OpenSet Open(LinkDamage[] damage)
    {
        var problem = new RepairProblem(model.Network, damage, options.Repairs);
        RepairSpace space = problem.Space;
        (Plan Plan, Damage Vector)[] plans =
        [
            .. space.Plans(_budgets[^1]).Select(plan => (plan, VectorOf(space, plan))),
        ];
        var own = plans.Where(plan => plan.Vector.Links.Length == damage.Length).DistinctBy(plan => plan.Vector);
        return new OpenSet(problem, plans, [.. own]);
    }

    private Damage VectorOf(RepairSpace space, Plan plan)
    {
        LinkDamage Left(int link, int site) => new(link, space.Capacities[site][plan.Levels[site]]);
        return Damage.Of(model.Network, space.Links.Select(Left));
    }

    private void Close(OpenSet set)
    {
        SolvedPlan[] solved = SolvedPlans(set);
        BudgetFront FrontAt(double budget)
        {
            SolvedPlan[] affordable = Array.FindAll(solved, plan => plan.Cost <= BudgetLimit.Of(budget));
            return _criteria.Describe(set.Problem, budget, affordable);
        }

        _cases.Add(new SweepCase([.. set.Problem.Space.Links], solved[0].Outcome, [.. _budgets.Select(FrontAt)]));
        _plans += solved.Length;
        _equilibria += set.Own.Length;
        _unconverged += set.Outcomes.Count(outcome => outcome.RelativeGap > options.Gap);
    }

    // Gives each plan of the set its outcome, and remembers those that a larger set may need.
    private SolvedPlan[] SolvedPlans(OpenSet set)
    {
        RepairSpace space = set.Problem.Space;
        bool isNeededLater = _vectorsRecur && space.Links.Length < options.MostDamaged;
        Dictionary<Damage, PlanOutcome> own = isNeededLater ? _ofSmallerSets : [];
        for (int i = 0; i < set.Own.Length; i++)
            own.Add(set.Own[i].Vector, set.Outcomes[i]);
        PlanOutcome OutcomeOf(Damage vector) =>
            own.TryGetValue(vector, out PlanOutcome outcome) ? outcome : _ofSmallerSets[vector];
        return
        [
            .. set.Plans.Select(plan => new SolvedPlan(plan.Plan, space.CostOf(plan.Plan), OutcomeOf(plan.Vector))),
        ];
    }

    /// <param name="Own">One plan for each capacity vector that no smaller set has.</param>
    private sealed record OpenSet(
        RepairProblem Problem,
        (Plan Plan, Damage Vector)[] Plans,
        (Plan Plan, Damage Vector)[] Own
    )
    {
        public List<PlanOutcome> Outcomes { get; } = [];
    }
}
