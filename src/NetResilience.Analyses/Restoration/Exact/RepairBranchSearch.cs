using System.Collections.Immutable;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Restoration.Exact;

/// <summary>The work of one <see cref="RepairBranchTask"/>.</summary>
internal sealed class RepairBranchSearch
{
    private const int MostRelaxations = 3;

    // With fewer undecided links it is quicker to try the plans.
    private const int FewestSitesToRelax = 2;

    // Relaxed capacity moves by this power of its worth for its price. Above 2/5 it would swing on quartic costs.
    private const double Step = 0.33;

    // An undecided link keeps this share of its possible gain, so that it stays open and has a price.
    private const double LeastShare = 0.02;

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
    private readonly Stack<(RepairBranch Branch, ImmutableStack<ShadowPriceBound> Bounds, WarmStart? Start)> _open = [];
    private List<SolvedPlan> _front;
    private int _solves;

    public RepairBranchSearch(RepairBranchTask task, WorkContext context)
    {
        TrafficModel model = context.Model;
        (_task, _context, _space, _front, _capacities) = (
            task,
            context,
            task.Space,
            [.. task.Front],
            model.Network.Capacities()
        );
        _costIsTime = model.Network.Links.All(link => model.FixedCost(link) == 0);
        _equilibrium = new PlanSolver(context, task.Settings, _space);
        _optimum = new EquilibriumSolver(
            _costIsTime ? model : new TrafficModel(model.Network, model.Demand),
            new TravelBehaviour { Objective = Objective.SystemOptimum }
        );
        _fragilePairs = [];
        if (_optimum.CutOffDemand(_space.Apply(_space.DoNothing(), _capacities)) > 0)
        {
            _optimum.Solve(_capacities, RelaxationRule with { MaxIterations = 0 }, start: null, context.Cancellation);
            _fragilePairs =
            [
                .. Enumerable
                    .Range(0, model.Demand.Pairs.Length)
                    .Where(pair => double.IsPositiveInfinity(_optimum.PairCosts[pair])),
            ];
        }
    }

    public RepairBranchResult Run()
    {
        foreach (RepairBranch branch in Enumerable.Reverse(_task.Branches))
            _open.Push((branch, [], null));
        while (
            _solves < _task.Effort
            && _open.TryPop(out (RepairBranch Branch, ImmutableStack<ShadowPriceBound> Bounds, WarmStart? Start) next)
        )
        {
            Explore(next.Branch, next.Bounds, next.Start);
        }

        return new RepairBranchResult([.. _found], [.. _open.Select(left => left.Branch)]);
    }

    private void Explore(RepairBranch branch, ImmutableStack<ShadowPriceBound> bounds, WarmStart? start)
    {
        var least = new Plan(Array.ConvertAll(branch.Levels, level => Math.Max(level, 0)));
        double spent = _space.CostOf(least),
            money = Money.Allowance(_task.Budget) - spent;
        int[] levels =
        [
            .. branch.Levels.Select(
                (level, site) => level == RepairBranch.Undecided && _space.TopLevel(site, money) == 0 ? 0 : level
            ),
        ];
        int[] undecided = [.. Enumerable.Range(0, levels.Length).Where(site => levels[site] == RepairBranch.Undecided)];
        (double fewest, double most) =
            _fragilePairs.Length == 0
                ? (0, 0)
                : (
                    CutOff(
                        new Plan([
                            .. levels.Select(
                                (level, site) => level == RepairBranch.Undecided ? _space.TopLevel(site, money) : level
                            ),
                        ])
                    ),
                    CutOff(least)
                );
        bool Settles(ShadowPriceBound bound) =>
            bound.Least(_space, levels, money) is var time
            && IsDominated(fewest, most, spent, cutOff => time - bound.Relief(cutOff));
        if (IsDominated(fewest, most, spent, _ => branch.Bound) || bounds.Any(Settles))
            return;
        if (undecided.Length == 0)
        {
            Try(least, most);
            return;
        }

        double[] relaxed =
        [
            .. branch.Relaxed.Select(
                (capacity, site) =>
                    levels[site] == RepairBranch.Undecided ? capacity : _space.Capacities[site][levels[site]]
            ),
        ];
        for (
            int round = 0;
            bounds.IsEmpty || (round < MostRelaxations && undecided.Length >= FewestSitesToRelax);
            round++
        )
        {
            Spread(relaxed, undecided, money, bounds.IsEmpty ? null : bounds.Peek().ShadowPrices);
            for (int site = 0; site < relaxed.Length; site++)
                _capacities[_space.Links[site]] = relaxed[site];
            SolveSummary summary = _optimum.Solve(_capacities, RelaxationRule, start, _context.Cancellation);
            (bounds, start) = (
                bounds.Push(new ShadowPriceBound(_optimum, summary, _capacities, _space, _fragilePairs)),
                _optimum.SaveWarmStart()
            );
            _solves++;
            if (Settles(bounds.Peek()))
                return;

            // No prices give a bound above the value of a relaxed plan.
            if (!IsDominated(fewest, most, spent, _ => summary.TotalTravelTime))
                break;
        }

        ShadowPriceBound last = bounds.Peek();
        int chosen = undecided.MaxBy(site => last.ShadowPrices[site] * (relaxed[site] - _space.Capacities[site][0]));
        IEnumerable<RepairBranch> children =
            from level in Enumerable.Range(0, _space.Costs[chosen].Length)
            where _space.Affords(_task.Budget, least.With(chosen, level))
            let decided = new Plan(levels).With(chosen, level).Levels
            let bound = last.Least(_space, decided, Math.Max(money - _space.Costs[chosen][level], 0))
                - last.Relief(most)
            orderby bound descending, level descending
            select new RepairBranch(decided, relaxed, bound > branch.Bound ? bound : branch.Bound);
        foreach (RepairBranch child in children)
            _open.Push((child, bounds, start));
    }

    private double CutOff(Plan plan) => _optimum.CutOffDemand(_space.Apply(plan, _capacities));

    private void Try(Plan plan, double cutOff)
    {
        double cost = _space.CostOf(plan);
        foreach (double gap in ScreeningGaps.Where(gap => _costIsTime && gap > _task.Settings.Solve.Gap))
        {
            _solves++;
            double time = DualityGapBound.Of(
                _context.Model.Network,
                _equilibrium.SolveTo(plan, gap),
                _equilibrium.Flows,
                _equilibrium.Capacities
            );
            if (IsDominated(cutOff, cutOff, cost, _ => time))
                return;
        }

        _solves++;
        _found.Add(new SolvedPlan(plan, cost, _equilibrium.Solve(plan)));
        _front = _task.Criteria.ParetoFront([.. _front, _found[^1]]);
    }

    /// <summary>
    /// True if known plans beat, or tie at no more cost, all plans that cut off between these numbers of trips, cost
    /// at least <paramref name="spent"/> and take at least <paramref name="leastTime"/>, which falls as more are cut off.
    /// </summary>
    private bool IsDominated(double fewest, double most, double spent, Func<double, double> leastTime)
    {
        // Each point of the front answers for the plans from its own unserved trips up to the next point's.
        double rounding = 1e-6 * _task.Criteria.TripMargin,
            margin = _task.Criteria.TimeMargin;
        int first = _front.FindLastIndex(point => point.Outcome.UnservedDemand <= fewest + rounding);
        if (first < 0)
            return false;
        for (
            int index = first;
            index < _front.Count && _front[index].Outcome.UnservedDemand <= most + rounding;
            index++
        )
        {
            double upTo = index + 1 < _front.Count ? Math.Min(_front[index + 1].Outcome.UnservedDemand, most) : most;
            if (
                !(
                    leastTime(upTo)
                    > _front[index].Outcome.TotalTravelTime + (_front[index].Cost <= spent ? -1e-3 * margin : margin)
                )
            )
            {
                return false;
            }
        }

        return true;
    }

    // Shares the money among the undecided links, moving it to where capacity is worth most. This only steers: any positive capacities give a valid bound.
    private void Spread(double[] relaxed, int[] undecided, double money, double[]? worth)
    {
        var sites = Array.ConvertAll(undecided, site =>
        {
            int top = _space.TopLevel(site, money);
            (double low, double high) = (_space.Capacities[site][0], _space.Capacities[site][top]);
            double price = high > low ? _space.Costs[site][top] / (high - low) : 0;
            double wish =
                price == 0
                    ? double.PositiveInfinity
                    : relaxed[site]
                        * (worth is null ? 1 : PortableMath.Pow(Math.Clamp(worth[site] / price, 1e-30, 1e30), Step));
            return (
                Low: low,
                Floor: Math.Min(low + LeastShare * (high - low), high),
                High: high,
                Price: price,
                Wish: wish
            );
        });
        (double tooLittle, double tooMuch) = (1e-12, 1e12);
        for (int halving = 0; halving < 14; halving++)
        {
            (double scale, double cost) = (Math.Sqrt(tooLittle * tooMuch), 0);
            for (int index = 0; index < sites.Length; index++)
            {
                relaxed[undecided[index]] = Math.Clamp(
                    scale * sites[index].Wish,
                    sites[index].Floor,
                    sites[index].High
                );
                cost += sites[index].Price * (relaxed[undecided[index]] - sites[index].Low);
            }

            (tooLittle, tooMuch) = cost > money ? (tooLittle, scale) : (scale, tooMuch);
        }
    }
}
