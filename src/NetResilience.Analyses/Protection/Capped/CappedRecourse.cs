using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection.Capped;

/// <summary>The equilibrium of the undamaged network when some trips are held back.</summary>
/// <param name="HeldBack">d, by OD pair.</param>
/// <param name="Protection">The best for these flows, of the links that a subproblem may protect.</param>
/// <param name="Overflow">The sum of the flows beyond the capacities.</param>
internal sealed record CappedState(
    double[] HeldBack,
    double[] Protection,
    EquilibriumSolver Solver,
    SolveSummary Summary,
    double Cost,
    double Overflow
);

/// <summary>
/// A scenario of model (8) of Allen, Terekhov and Gabriel (2021): the trips to hold back so that the
/// equilibrium of the rest fits under the capacities. Sequential quadratic programming on the
/// sensitivities of the flows finds a local optimum, and what it returns always fits.
/// </summary>
internal sealed class CappedRecourse(WorkContext context, Recourse recourse)
{
    /// <summary>Holding back d trips of an OD pair costs this × d².</summary>
    public const double HoldingPrice = 10_000;

    // A flow fits if it is over by less than this share of the undamaged capacity.
    private const double Slack = 1e-7;

    // An OD pair keeps this share of its trips, so that it stays in the demand and has a route.
    private const double LeastServed = 1e-12;

    private const int MostSteps = 60;
    private const int MostHalvings = 12;

    private readonly double[] _undamaged = context.Model.Network.Capacities();
    private readonly double[] _volumes = [.. context.Model.Demand.Pairs.Select(pair => pair.Volume)];

    public SubproblemSolution SolveSubproblem(Subproblem problem)
    {
        double[] flat = new double[problem.Centre.Length];
        CappedState state = problem.Known is null
            ? Solve(Protected(problem), [])
            : Solve(problem, problem.Damage.ApplyTo([.. _undamaged]), []);
        double[] protection = problem.Known is null ? problem.Centre : state.Protection;
        return new SubproblemSolution(protection, state.Cost, new CostModel([], state.Cost, flat, []));
    }

    /// <param name="hint">A second start, or empty.</param>
    public CappedState Solve(Damage damage, double[] hint)
    {
        var nothingToChoose = new Subproblem(Damage.None, [], [], [], TailTerm.None, null);
        double[] limits = damage.ApplyTo([.. _undamaged]);
        CappedState own = Solve(nothingToChoose, limits, []);
        if (hint.Length == 0)
            return own;
        CappedState hinted = Solve(nothingToChoose, limits, hint);
        return hinted.Cost < own.Cost ? hinted : own;
    }

    // The damage that the subproblem's centre leaves.
    private Damage Protected(Subproblem problem)
    {
        Damage damage = problem.Damage;
        double Capacity(int link, int i) => Damage.Protected(_undamaged[link], damage.Capacities[i], problem.Centre[i]);
        return damage with { Capacities = [.. damage.Links.Select(Capacity)] };
    }

    // The limits are the capacities without protection.
    private CappedState Solve(Subproblem problem, double[] limits, double[] start)
    {
        CappedState state = StateAt(problem, limits, start.Length > 0 ? start : new double[_volumes.Length]);
        CappedState? incumbent = state.Overflow == 0 ? state : null;
        var rows = new SortedDictionary<int, HalfSpace>();
        double penalty = 0;
        double Value(CappedState at) => problem.Value(at.Protection, at.Cost);
        double Merit(CappedState at) => Value(at) + penalty * at.Overflow;

        // Halves the step until the merit falls; null if it never does. Every trial that fits may become the incumbent.
        CappedState? LineSearch(CappedState from, QuadraticStep step)
        {
            // A binding link must keep some flow, or nothing would show how much more it could take.
            int[] binding =
            [
                .. rows.Keys.Where((link, row) => step.Multipliers[row] > 0 && from.Solver.Flows[link] > 0),
            ];
            for (int halving = 0; halving < MostHalvings; halving++)
            {
                double[] heldBack = Between(from.HeldBack, step.HeldBack, 1.0 / (1 << halving));
                CappedState trial = StateAt(problem, limits, heldBack);
                if (trial.Overflow == 0 && (incumbent is null || Value(trial) < Value(incumbent)))
                    incumbent = trial;
                if (Merit(trial) < Merit(from) && Array.TrueForAll(binding, link => trial.Solver.Flows[link] > 0))
                    return trial;
            }

            return null;
        }

        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            Sensitivity sensitivity = state.Solver.Differentiate();
            Linearise(problem, limits, state, sensitivity, rows);
            QuadraticStep? step = Step(problem, state, sensitivity.TotalTimeByDemand(), [.. rows.Values]);
            if (step is null || HasConverged(state, step))
                break;
            penalty = Math.Max(penalty, 2 * step.Multipliers.DefaultIfEmpty().Max());
            CappedState? next = LineSearch(state, step);
            if (next is null)
                break;
            state = next;
        }

        if (state.Overflow > 0)
            state = HoldBackUntilItFits(problem, limits, state);
        return incumbent is not null && Value(incumbent) < Value(state) ? incumbent : state;
    }

    private bool HasConverged(CappedState state, QuadraticStep step)
    {
        double Change(double trips, int pair) => Math.Abs(trips - state.HeldBack[pair]) / _volumes[pair];
        return state.Overflow == 0 && step.HeldBack.Select(Change).All(change => change < 1e-9);
    }

    private static double[] Between(double[] from, double[] to, double share) =>
        [.. from.Select((value, i) => value + share * (to[i] - value))];

    // Bisects between the state and holding back every trip.
    private CappedState HoldBackUntilItFits(Subproblem problem, double[] limits, CappedState state)
    {
        CappedState fitting = StateAt(problem, limits, _volumes);
        double low = 0;
        double high = 1;
        while (high - low > 1e-9)
        {
            double middle = (low + high) / 2;
            CappedState trial = StateAt(problem, limits, Between(state.HeldBack, _volumes, middle));
            if (trial.Overflow > 0)
            {
                low = middle;
            }
            else
            {
                high = middle;
                fitting = trial;
            }
        }

        return fitting;
    }

    private CappedState StateAt(Subproblem problem, double[] limits, double[] heldBack)
    {
        TripPair Served(TripPair pair, int i) =>
            pair with
            {
                Volume = Math.Max(pair.Volume - heldBack[i], LeastServed * pair.Volume),
            };
        var demand = new Demand(context.Model.Demand.Pairs.Select(Served));
        var solver = new EquilibriumSolver(context.Model.With(demand));
        SolveSummary summary = solver.Solve(_undamaged, recourse.Settings.Rule(), start: null, context.Cancellation);

        // An OD pair without a route is held back whole.
        double Held(double trips, int pair) =>
            double.IsFinite(solver.PairCosts[pair]) ? Math.Clamp(trips, 0, _volumes[pair]) : _volumes[pair];
        double[] held = [.. heldBack.Select(Held)];
        double[] capacities = [.. limits];
        double[] protection = new double[problem.Centre.Length];
        foreach ((int i, int link) in problem.Damage.Links.Index())
        {
            double needed = (solver.Flows[link] - limits[link]) / (_undamaged[link] - limits[link]);
            protection[i] = Math.Clamp(Math.Max(needed, problem.PenaltyMinimiser(i)), 0, 1);
            capacities[link] = _undamaged[link];
        }

        double overflow = 0;
        for (int link = 0; link < capacities.Length; link++)
            overflow += Math.Max(solver.Flows[link] - capacities[link] - Slack * _undamaged[link], 0);
        return new CappedState(held, protection, solver, summary, Cost(summary.TotalTravelTime, held), overflow);
    }

    private double Cost(double travelTime, double[] heldBack) =>
        recourse.TimeValue * travelTime + HoldingPrice * Vectors.Dot(heldBack, heldBack);

    // A row for each link that is or was near its limit, over the trips held back and then the protections.
    private void Linearise(
        Subproblem problem,
        double[] limits,
        CappedState state,
        Sensitivity sensitivity,
        SortedDictionary<int, HalfSpace> rows
    )
    {
        for (int link = 0; link < limits.Length; link++)
        {
            double flow = state.Solver.Flows[link];
            if (flow == 0 || (flow < 0.8 * limits[link] && !rows.ContainsKey(link)))
                continue;
            double[] byDemand = sensitivity.FlowByDemand(link);
            double[] normal =
            [
                .. byDemand.Select(slope => Math.Abs(slope) < 1e-9 ? 0 : -slope),
                .. problem.Damage.Links.Select(damaged => damaged == link ? limits[link] - _undamaged[link] : 0),
            ];
            double aim =
                limits[link] == 0 && !problem.Damage.Links.Contains(link) ? Slack / 2 * _undamaged[link] : limits[link];
            rows[link] = new HalfSpace(normal, aim - flow + Vectors.Dot(state.HeldBack, normal));
        }
    }

    // The minimum of the quadratic model; null if it has none. With CVaR the cost's weight depends on the cost, and is
    // found by bisection.
    private QuadraticStep? Step(Subproblem problem, CappedState state, double[] timeByDemand, HalfSpace[] rows)
    {
        double Unconstrained(double time, int pair) =>
            double.IsFinite(state.Solver.PairCosts[pair])
                ? recourse.TimeValue * time / (2 * HoldingPrice)
                : _volumes[pair];
        double[] targets =
        [
            .. timeByDemand.Select(Unconstrained),
            .. problem.Centre.Select((_, i) => problem.PenaltyMinimiser(i)),
        ];
        double low = Math.Max(1 - problem.Tail.Weight, 1e-6);
        double high = 1 - problem.Tail.Weight + problem.Tail.Factor;
        while (high - low > 1e-10 * high)
        {
            double middle = (low + high) / 2;
            QuadraticStep? step = Project(problem, state, targets, rows, middle);
            if (step is null)
                break;
            double timeSaved = Vectors.Dot(timeByDemand, Vectors.Difference(step.HeldBack, state.HeldBack));
            double cost = Cost(state.Summary.TotalTravelTime - timeSaved, step.HeldBack);
            if (problem.Tail.Slope(cost) > middle)
                low = middle;
            else
                high = middle;
        }

        return Project(problem, state, targets, rows, high);
    }

    // The point nearest the targets that meets the rows. If none does, the rows are eased to remove only a share of the
    // overflow.
    private QuadraticStep? Project(
        Subproblem problem,
        CappedState state,
        double[] targets,
        HalfSpace[] rows,
        double costWeight
    )
    {
        double[] weights = [.. _volumes.Select(_ => 2 * HoldingPrice * costWeight), .. problem.Rhos];
        double[] upper = [.. _volumes, .. problem.Centre.Select(_ => 1.0)];
        double[] present = [.. state.HeldBack, .. state.Protection];
        HalfSpace Eased(HalfSpace row, double share)
        {
            double violation = Math.Max(Vectors.Dot(row.Normal, present) - row.Limit, 0);
            return row with { Limit = row.Limit + (1 - share) * violation };
        }

        for (double share = 1; share > 1e-3; share /= 2)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            HalfSpace[] eased = Array.ConvertAll(rows, row => Eased(row, share));
            (double[] Point, double[] Multipliers)? nearest = NearestPoint.Find(targets, weights, upper, eased);
            if (nearest is not null)
                return new QuadraticStep(nearest.Value.Point[.._volumes.Length], nearest.Value.Multipliers);
        }

        return null;
    }

    /// <param name="Multipliers">By row.</param>
    private sealed record QuadraticStep(double[] HeldBack, double[] Multipliers);
}
