using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection.Capped;

/// <summary>The equilibrium of the undamaged network when some trips are held back.</summary>
/// <param name="HeldBack">d, by pair.</param>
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
    /// <summary>Holding back d trips of a pair costs this × d².</summary>
    public const double HoldingPrice = 10_000;

    // A flow fits if it is over by less than this share of the undamaged capacity.
    private const double Slack = 1e-7;

    // A pair keeps a trace of its trips, and with them its place in the demand and its route.
    private const double LeastServed = 1e-12;

    private const int MostSteps = 60,
        MostHalvings = 12;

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
        return hint.Length > 0 && Solve(nothingToChoose, limits, hint) is var other && other.Cost < own.Cost
            ? other
            : own;
    }

    private Damage Protected(Subproblem problem) =>
        problem.Damage with
        {
            Capacities =
            [
                .. problem.Damage.Links.Select(
                    (link, i) => Damage.Protected(_undamaged[link], problem.Damage.Capacities[i], problem.Centre[i])
                ),
            ],
        };

    // The limits are the capacities without protection.
    private CappedState Solve(Subproblem problem, double[] limits, double[] start)
    {
        CappedState state = StateAt(problem, limits, start.Length > 0 ? start : new double[_volumes.Length]);
        CappedState? best = state.Overflow == 0 ? state : null;
        var rows = new SortedDictionary<int, HalfSpace>();
        double penalty = 0;
        double Value(CappedState at) => problem.Value(at.Protection, at.Cost);
        for (int step = 0; step < MostSteps; step++)
        {
            Sensitivity sensitivity = state.Solver.Differentiate();
            Linearise(problem, limits, state, sensitivity, rows);
            if (
                Step(problem, state, sensitivity.TotalTimeByDemand(), [.. rows.Values]) is not var (target, multipliers)
            )
            {
                break;
            }

            if (
                state.Overflow == 0
                && target
                    .Select((trips, pair) => Math.Abs(trips - state.HeldBack[pair]) / _volumes[pair])
                    .All(change => change < 1e-9)
            )
            {
                break;
            }

            penalty = Math.Max(penalty, 2 * multipliers.DefaultIfEmpty().Max());

            // A binding link must keep some flow, or nothing would show how much more it could take.
            int[] binding = [.. rows.Keys.Where((link, row) => multipliers[row] > 0 && state.Solver.Flows[link] > 0)];
            CappedState? next = null;
            for (int halving = 0; halving < MostHalvings && next is null; halving++)
            {
                CappedState trial = StateAt(problem, limits, Between(state.HeldBack, target, 1.0 / (1 << halving)));
                if (trial.Overflow == 0 && (best is null || Value(trial) < Value(best)))
                    best = trial;
                if (
                    Value(trial) + penalty * trial.Overflow < Value(state) + penalty * state.Overflow
                    && Array.TrueForAll(binding, link => trial.Solver.Flows[link] > 0)
                )
                {
                    next = trial;
                }
            }

            if (next is null)
                break;
            state = next;
        }

        if (state.Overflow > 0)
            state = HoldBackUntilItFits(problem, limits, state);
        return best is not null && Value(best) < Value(state) ? best : state;
    }

    private static double[] Between(double[] from, double[] to, double share) =>
        [.. from.Select((value, i) => value + share * (to[i] - value))];

    private CappedState HoldBackUntilItFits(Subproblem problem, double[] limits, CappedState state)
    {
        CappedState fitting = StateAt(problem, limits, _volumes);
        for ((double low, double high) = (0, 1); high - low > 1e-9; )
        {
            CappedState trial = StateAt(problem, limits, Between(state.HeldBack, _volumes, (low + high) / 2));
            (low, high, fitting) =
                trial.Overflow > 0 ? ((low + high) / 2, high, fitting) : (low, (low + high) / 2, trial);
        }

        return fitting;
    }

    private CappedState StateAt(Subproblem problem, double[] limits, double[] heldBack)
    {
        TrafficModel model = context.Model;
        var solver = new EquilibriumSolver(
            model.With(
                new Demand(
                    model.Demand.Pairs.Select(
                        (pair, i) =>
                            pair with
                            {
                                Volume = Math.Max(pair.Volume - heldBack[i], LeastServed * pair.Volume),
                            }
                    )
                )
            )
        );
        SolveSummary summary = solver.Solve(_undamaged, recourse.Settings.Rule(), start: null, context.Cancellation);
        double[] held =
        [
            .. heldBack.Select(
                (trips, pair) =>
                    double.IsFinite(solver.PairCosts[pair]) ? Math.Clamp(trips, 0, _volumes[pair]) : _volumes[pair]
            ),
        ];
        double[] capacities = [.. limits],
            protection = new double[problem.Centre.Length];
        foreach ((int i, int link) in problem.Damage.Links.Index())
        {
            double needed = (solver.Flows[link] - limits[link]) / (_undamaged[link] - limits[link]);
            protection[i] = Math.Clamp(Math.Max(needed, problem.Centre[i] - problem.Prices[i] / problem.Rhos[i]), 0, 1);
            capacities[link] = _undamaged[link];
        }

        double overflow = 0;
        for (int link = 0; link < capacities.Length; link++)
            overflow += Math.Max(solver.Flows[link] - capacities[link] - Slack * _undamaged[link], 0);
        return new CappedState(
            held,
            protection,
            solver,
            summary,
            recourse.TimeValue * summary.TotalTravelTime + HoldingPrice * Vectors.Dot(held, held),
            overflow
        );
    }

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

    // The trips to hold back by the quadratic model. With CVaR the cost's weight depends on the cost, and is found by bisection.
    private (double[] HeldBack, double[] Multipliers)? Step(
        Subproblem problem,
        CappedState state,
        double[] timeByDemand,
        HalfSpace[] rows
    )
    {
        double[] free =
        [
            .. timeByDemand.Select(
                (time, pair) =>
                    double.IsFinite(state.Solver.PairCosts[pair])
                        ? recourse.TimeValue * time / (2 * HoldingPrice)
                        : _volumes[pair]
            ),
        ];
        double[] targets =
            [.. free, .. problem.Centre.Select((centre, i) => centre - problem.Prices[i] / problem.Rhos[i])],
            upper = [.. _volumes, .. problem.Centre.Select(_ => 1.0)];
        double[] present = [.. state.HeldBack, .. state.Protection];
        (double[] HeldBack, double[] Multipliers)? At(double weight)
        {
            // The linear model may allow no point at all; it is then asked to remove only part of the overflow.
            for (double share = 1; share > 1e-3; share /= 2)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                HalfSpace[] eased = Array.ConvertAll(rows, row =>
                    row with
                    {
                        Limit = row.Limit + (1 - share) * Math.Max(Vectors.Dot(row.Normal, present) - row.Limit, 0),
                    }
                );
                if (
                    NearestPoint.Find(
                        targets,
                        [.. free.Select(_ => 2 * HoldingPrice * weight), .. problem.Rhos],
                        upper,
                        eased
                    )
                    is var (point, multipliers)
                )
                {
                    return (point[..free.Length], multipliers);
                }
            }

            return null;
        }

        double Cost(double[] held) =>
            recourse.TimeValue
                * (state.Summary.TotalTravelTime - Vectors.Dot(timeByDemand, Vectors.Difference(held, state.HeldBack)))
            + HoldingPrice * Vectors.Dot(held, held);
        (double low, double high) = (
            Math.Max(1 - problem.Tail.Weight, 1e-6),
            1 - problem.Tail.Weight + problem.Tail.Factor
        );
        while (high - low > 1e-10 * high && At((low + high) / 2) is var (held, _))
        {
            (low, high) =
                problem.Tail.Slope(Cost(held)) > (low + high) / 2 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return At(high);
    }
}
