using System.Collections.Immutable;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>
/// A worker's part of the branch and bound: the depth-first search of one <see cref="RepairBranchTask"/>.
/// </summary>
internal sealed class RepairBranchSearch
{
    private const int MostRelaxations = 3;

    // With fewer undecided links it is quicker to try the plans.
    private const int FewestSitesToRelax = 2;

    private static readonly StoppingRule RelaxationRule = new(1e-3) { MaxIterations = 20 };
    private static readonly double[] ScreeningGaps = [1e-4, 3e-6];

    private readonly RepairBranchTask _task;
    private readonly WorkContext _context;
    private readonly RepairSpace _space;
    private readonly PlanSolver _equilibrium;
    private readonly EquilibriumSolver _optimum;
    private readonly double[] _capacities;
    private readonly int[] _fragilePairs;
    private readonly bool _costIsTime;
    private readonly List<SolvedPlan> _found = [];
    private readonly Stack<Node> _open = [];
    private List<SolvedPlan> _front;
    private int _solves;

    public RepairBranchSearch(RepairBranchTask task, WorkContext context)
    {
        TrafficModel model = context.Model;
        _task = task;
        _context = context;
        _space = task.Space;
        _front = [.. task.Front];
        _capacities = model.Network.Capacities();
        _costIsTime = model.Network.Links.All(link => model.FixedCost(link) == 0);
        _equilibrium = new PlanSolver(context, task.Settings, _space);
        _optimum = new EquilibriumSolver(
            _costIsTime ? model : new TrafficModel(model.Network, model.Demand),
            new TravelBehaviour { Objective = Objective.SystemOptimum }
        );
        _fragilePairs = FindFragilePairs();
    }

    public RepairBranchResult Run()
    {
        foreach (RepairBranch branch in Enumerable.Reverse(_task.Branches))
            _open.Push(new Node(branch, Bounds: [], Start: null));
        while (_solves < _task.Effort && _open.Count > 0)
            Explore(_open.Pop());
        return new RepairBranchResult([.. _found], [.. _open.Select(node => node.Branch)]);
    }

    // The OD pairs that have no route without repairs.
    private int[] FindFragilePairs()
    {
        double[] unrepaired = _space.Apply(_space.DoNothing(), _capacities);
        bool cutsTripsOff = _optimum.CutOffDemand(unrepaired) > 0;
        if (!cutsTripsOff)
            return [];
        _optimum.Solve(unrepaired, RelaxationRule with { MaxIterations = 0 }, start: null, _context.Cancellation);
        IEnumerable<int> pairs = Enumerable.Range(0, _context.Model.Demand.Pairs.Length);
        return [.. pairs.Where(pair => double.IsPositiveInfinity(_optimum.PairCosts[pair]))];
    }

    private void Explore(Node node)
    {
        PlanSet plans = PlansOf(node.Branch);
        if (IsDominated(plans, _ => node.Branch.Bound) || node.Bounds.Any(bound => Prunes(bound, plans)))
            return;
        if (plans.Undecided.Length == 0)
        {
            SolveLeaf(plans);
            return;
        }

        Node? relaxed = Relax(node, plans);
        if (relaxed is not null)
            PushChildren(relaxed, plans);
    }

    private PlanSet PlansOf(RepairBranch branch)
    {
        var cheapest = new Plan(Array.ConvertAll(branch.Levels, level => Math.Max(level, 0)));
        double spent = _space.CostOf(cheapest);
        double money = BudgetLimit.Of(_task.Budget) - spent;

        // A site at which no repair can be paid for is thereby decided.
        int[] levels = [.. branch.Levels];
        int[] highest = [.. branch.Levels];
        for (int site = 0; site < levels.Length; site++)
        {
            if (levels[site] != RepairBranch.Undecided)
                continue;
            highest[site] = _space.TopLevel(site, money);
            if (highest[site] == 0)
                levels[site] = 0;
        }

        int[] undecided = [.. Enumerable.Range(0, levels.Length).Where(site => levels[site] == RepairBranch.Undecided)];
        return new PlanSet(cheapest, levels, undecided, spent, money, CutOff(new Plan(highest)), CutOff(cheapest));
    }

    private double CutOff(Plan plan) =>
        _fragilePairs.Length == 0 ? 0 : _optimum.CutOffDemand(_space.Apply(plan, _capacities));

    // The node with the bounds of a few relaxations added; null if one of them prunes it.
    private Node? Relax(Node node, PlanSet plans)
    {
        double[] relaxed = [.. node.Branch.Relaxed];
        foreach ((int site, int level) in plans.Levels.Index())
        {
            if (level != RepairBranch.Undecided)
                relaxed[site] = _space.Capacities[site][level];
        }

        ImmutableStack<ShadowPriceBound> bounds = node.Bounds;
        WarmStart? start = node.Start;
        int rounds = plans.Undecided.Length >= FewestSitesToRelax ? MostRelaxations : 0;
        for (int round = 0; round < rounds || bounds.IsEmpty; round++)
        {
            double[]? shadowPrices = bounds.IsEmpty ? null : bounds.Peek().ShadowPrices;
            RelaxedCapacities.Update(_space, relaxed, plans.Undecided, plans.MoneyLeft, shadowPrices);
            for (int site = 0; site < relaxed.Length; site++)
                _capacities[_space.Links[site]] = relaxed[site];
            SolveSummary summary = _optimum.Solve(_capacities, RelaxationRule, start, _context.Cancellation);
            _solves++;
            bounds = bounds.Push(new ShadowPriceBound(_optimum, summary, _capacities, _space, _fragilePairs));
            start = _optimum.SaveWarmStart();
            if (Prunes(bounds.Peek(), plans))
                return null;

            // No prices give a bound above the value of a relaxed plan.
            if (!IsDominated(plans, _ => summary.TotalTravelTime))
                break;
        }

        return new Node(node.Branch with { Relaxed = relaxed }, bounds, start);
    }

    // Branches on the site whose relaxed capacity is worth most. The child with the least bound ends on top.
    private void PushChildren(Node node, PlanSet plans)
    {
        ShadowPriceBound last = node.Bounds.Peek();
        double[] relaxed = node.Branch.Relaxed;
        int chosen = plans.Undecided.MaxBy(site =>
            last.ShadowPrices[site] * (relaxed[site] - _space.Capacities[site][0])
        );
        IEnumerable<RepairBranch> children =
            from level in Enumerable.Range(0, _space.Costs[chosen].Length)
            where _space.Affords(_task.Budget, plans.Cheapest.With(chosen, level))
            let decided = new Plan(plans.Levels).With(chosen, level).Levels
            let money = Math.Max(plans.MoneyLeft - _space.Costs[chosen][level], 0)
            let bound = last.Least(_space, decided, money) - last.Relief(plans.MostCutOff)
            orderby bound descending, level descending
            select new RepairBranch(decided, relaxed, bound > node.Branch.Bound ? bound : node.Branch.Bound);
        foreach (RepairBranch child in children)
            _open.Push(node with { Branch = child });
    }

    // Solves the set's one plan to ever tighter gaps, until it is shown to be dominated or reaches the full gap.
    private void SolveLeaf(PlanSet leaf)
    {
        Plan plan = leaf.Cheapest;
        foreach (double gap in ScreeningGaps.Where(gap => _costIsTime && gap > _task.Settings.Solve.Gap))
        {
            SolveSummary summary = _equilibrium.SolveTo(plan, gap);
            _solves++;
            double time = DualityGapBound.Of(
                _context.Model.Network,
                summary,
                _equilibrium.Flows,
                _equilibrium.Capacities
            );
            if (IsDominated(leaf, _ => time))
                return;
        }

        var solved = new SolvedPlan(plan, leaf.Spent, _equilibrium.Solve(plan));
        _solves++;
        _found.Add(solved);
        _front = _task.Criteria.ParetoFront([.. _front, solved]);
    }

    private bool Prunes(ShadowPriceBound bound, PlanSet plans)
    {
        double time = bound.Least(_space, plans.Levels, plans.MoneyLeft);
        return IsDominated(plans, cutOff => time - bound.Relief(cutOff));
    }

    /// <summary>True if known plans beat all these plans, or tie with them at no more cost.</summary>
    /// <param name="leastTime">
    /// A lower bound on their travel time, by the trips cut off. It falls as those rise.
    /// </param>
    private bool IsDominated(PlanSet plans, Func<double, double> leastTime)
    {
        double rounding = 1e-6 * _task.Criteria.TripMargin;
        double margin = _task.Criteria.TimeMargin;
        double most = plans.MostCutOff;
        int first = _front.FindLastIndex(point => point.Outcome.UnservedDemand <= plans.FewestCutOff + rounding);
        if (first < 0)
            return false;

        // Each point of the Pareto front must dominate the plans from its own unserved trips up to the next point's.
        for (int i = first; i < _front.Count && _front[i].Outcome.UnservedDemand <= most + rounding; i++)
        {
            SolvedPlan point = _front[i];
            double upTo = i + 1 < _front.Count ? Math.Min(_front[i + 1].Outcome.UnservedDemand, most) : most;
            double lead = point.Cost <= plans.Spent ? -1e-3 * margin : margin;
            bool dominates = leastTime(upTo) > point.Outcome.TotalTravelTime + lead;
            if (!dominates)
                return false;
        }

        return true;
    }

    /// <param name="Bounds">From its own and its ancestors' relaxations, the latest on top.</param>
    /// <param name="Start">The route flows of the latest relaxation.</param>
    private sealed record Node(RepairBranch Branch, ImmutableStack<ShadowPriceBound> Bounds, WarmStart? Start);

    /// <summary>What the plans of a branch have in common.</summary>
    /// <param name="Cheapest">The plan that repairs no undecided site. It costs <paramref name="Spent"/>.</param>
    private sealed record PlanSet(
        Plan Cheapest,
        int[] Levels,
        int[] Undecided,
        double Spent,
        double MoneyLeft,
        double FewestCutOff,
        double MostCutOff
    );
}
