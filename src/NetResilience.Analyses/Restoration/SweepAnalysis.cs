using System.Collections.Immutable;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration;

/// <summary>One set of damaged links.</summary>
/// <param name="Fronts">By rising budget.</param>
public sealed record SweepCase(ImmutableArray<int> Links, PlanOutcome Unrepaired, ImmutableArray<BudgetFront> Fronts);

/// <param name="Cases">Smaller sets first. If time ran out, only the first ones.</param>
/// <param name="Plans">Of all those cases, within the largest budget.</param>
/// <param name="Equilibria">The distinct capacity vectors that those plans give.</param>
public sealed record SweepResult(
    ResultStatus Status,
    ImmutableArray<SweepCase> Cases,
    long Plans,
    long Equilibria,
    ImmutableArray<string> Warnings
);

/// <summary>The whole front of every small set of damaged links (Zhao and Zhang 2020, section 5.3).</summary>
public static class SweepAnalysis
{
    /// <summary>The most damage sets, and the most plans of one set, that a sweep holds in memory.</summary>
    private const int MostHeld = 1_000_000;

    /// <exception cref="InputException">The sweep is empty or too large.</exception>
    public static void Check(Network network, SweepOptions options)
    {
        if (options.Damage.Count == 0 || options.Budgets.Count == 0 || options.MostDamaged < 1)
            throw new InputException("a sweep needs a candidate, a budget and at least one damaged link");
        if (CountSets(options) > MostHeld)
        {
            throw new InputException(
                $"up to {options.MostDamaged} of {options.Damage.Count} links make over a million damage sets; damage fewer at once, or name fewer candidates"
            );
        }

        IEnumerable<LinkDamage> richest = options
            .Damage.OrderByDescending(damage => options.Repairs.Count(repair => repair.Link == damage.Link))
            .Take(options.MostDamaged);
        if (
            new RepairProblem(network, richest, options.Repairs).Space.CountPlans(options.Budgets.Max(), MostHeld)
            > MostHeld
        )
        {
            throw new InputException(
                "a damage set has over a million plans; damage fewer links at once, or lower the budget"
            );
        }
    }

    public static async Task<SweepResult> RunAsync(TrafficModel model, SweepOptions options, AnalysisContext context)
    {
        Check(model.Network, options);
        context.Report("undamaged network", 0, 1);
        var nothing = new RepairProblem(model.Network, [], []);
        PlanOutcome[] undamaged = await context
            .RunAsync(
                PlanListTask.Kind,
                model,
                new PlanListTask(options.Settings, nothing.Space, [nothing.Space.DoNothing()])
            )
            .ConfigureAwait(false);
        var sweep = new Sweep(model, options, undamaged[0]);
        IEnumerable<LinkDamage[]> sets = Enumerable
            .Range(1, Math.Min(options.MostDamaged, options.Damage.Count))
            .SelectMany(size => Sets([.. options.Damage.OrderBy(damage => damage.Link)], size));

        // One set is solved whatever the time limit.
        await sweep.SolveAsync(sets.Take(1), context.Untimed()).ConfigureAwait(false);
        await sweep.SolveAsync(sets.Skip(1), context).ConfigureAwait(false);
        return sweep.Result();
    }

    private static double CountSets(SweepOptions options) => Subsets.Count(options.Damage.Count, options.MostDamaged);

    private static IEnumerable<LinkDamage[]> Sets(LinkDamage[] candidates, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : Enumerable
                .Range(0, candidates.Length - size + 1)
                .SelectMany(first =>
                    Sets(candidates[(first + 1)..], size - 1).Select(rest => (LinkDamage[])[candidates[first], .. rest])
                );

    /// <param name="Own">One plan for each capacity vector that no smaller set has.</param>
    private sealed record OpenSet(
        RepairProblem Problem,
        (Plan Plan, Damage Vector)[] Plans,
        (Plan Plan, Damage Vector)[] Own
    )
    {
        public List<PlanOutcome> Outcomes { get; } = [];
    }

    // A plan that gives a link its old capacity back has the vector of a plan of the set without that link, which costs
    // no more. So smaller sets come first, and a set solves only the vectors in which all its links differ.
    private sealed class Sweep(TrafficModel model, SweepOptions options, PlanOutcome undamaged)
    {
        private readonly double[] _budgets = options.AscendingBudgets;
        private readonly Criteria _criteria = Criteria.Of(model, undamaged.TotalTravelTime);
        private readonly Dictionary<Damage, PlanOutcome> _ofSmallerSets = new() { [Damage.None] = undamaged };
        private readonly bool _vectorsRecur =
            new RepairProblem(model.Network, options.Damage, options.Repairs).Space is var all
            && all.Links.Where((link, site) => all.Capacities[site].Contains(model.Network.Links[link].Capacity)).Any();
        private readonly List<SweepCase> _cases = [];
        private long _plans,
            _equilibria,
            _unconverged;

        public async Task SolveAsync(IEnumerable<LinkDamage[]> sets, AnalysisContext context)
        {
            var open = new Queue<OpenSet>();
            IEnumerable<PlanListTask> Tasks(LinkDamage[] damage)
            {
                OpenSet set = Open(damage);
                open.Enqueue(set);
                return set
                    .Own.Select(own => own.Plan)
                    .Chunk(TaskSizes.SolvesPerTask(model, 20_000))
                    .DefaultIfEmpty([])
                    .Select(plans => new PlanListTask(options.Settings, set.Problem.Space, plans));
            }

            await foreach (
                PlanOutcome[] outcomes in context
                    .MapAsync(PlanListTask.Kind, model, sets.SelectMany(Tasks))
                    .ConfigureAwait(false)
            )
            {
                open.Peek().Outcomes.AddRange(outcomes);
                if (open.Peek().Outcomes.Count == open.Peek().Own.Length)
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
                    $"time ran out after {_cases.Count} of {(long)CountSets(options)} damage sets; the figures are of those alone, which are no random sample"
                );
            }

            if (_unconverged > 0)
                warnings.Add(Caveats.Stalled(_unconverged));
            bool isTight = options.Gap <= SolveSettings.LoosestGapForProof;
            ResultStatus status =
                warnings.Count > 0 ? ResultStatus.Limit
                : isTight ? ResultStatus.Optimal
                : ResultStatus.Heuristic;
            if (!isTight)
                warnings.Add(Caveats.TooLooseToProve());
            return new SweepResult(status, [.. _cases], _plans, _equilibria, [.. warnings]);
        }

        private OpenSet Open(LinkDamage[] damage)
        {
            var problem = new RepairProblem(model.Network, damage, options.Repairs);
            RepairSpace space = problem.Space;
            Damage Vector(Plan plan) =>
                Damage.Of(
                    model.Network,
                    space.Links.Select((link, site) => new LinkDamage(link, space.Capacities[site][plan.Levels[site]]))
                );
            (Plan Plan, Damage Vector)[] plans = [.. space.Plans(_budgets[^1]).Select(plan => (plan, Vector(plan)))];
            return new OpenSet(
                problem,
                plans,
                [.. plans.Where(plan => plan.Vector.Links.Length == damage.Length).DistinctBy(plan => plan.Vector)]
            );
        }

        private void Close(OpenSet set)
        {
            RepairSpace space = set.Problem.Space;
            Dictionary<Damage, PlanOutcome> own =
                _vectorsRecur && space.Links.Length < options.MostDamaged ? _ofSmallerSets : [];
            foreach (((_, Damage vector), PlanOutcome outcome) in set.Own.Zip(set.Outcomes))
                own.Add(vector, outcome);
            SolvedPlan[] solved =
            [
                .. set.Plans.Select(plan => new SolvedPlan(
                    plan.Plan,
                    space.CostOf(plan.Plan),
                    own.TryGetValue(plan.Vector, out PlanOutcome outcome) ? outcome : _ofSmallerSets[plan.Vector]
                )),
            ];
            _cases.Add(
                new SweepCase(
                    [.. space.Links],
                    solved[0].Outcome,
                    [
                        .. _budgets.Select(budget =>
                            _criteria.Describe(
                                set.Problem,
                                budget,
                                Array.FindAll(solved, plan => plan.Cost <= Money.Allowance(budget))
                            )
                        ),
                    ]
                )
            );
            (_plans, _equilibria, _unconverged) = (
                _plans + solved.Length,
                _equilibria + set.Own.Length,
                _unconverged + set.Outcomes.Count(outcome => outcome.RelativeGap > options.Gap)
            );
        }
    }
}
