using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection.Hedging;

/// <summary>Solves subproblems of the congestion model by quasi-Newton steps in a trust region. A step costs one equilibrium and one sensitivity.</summary>
internal sealed class CongestionSolver(WorkContext context, Recourse recourse, double firstShare, double accuracy)
{
    /// <summary>A destroyed link keeps this share of its capacity while the plan is sought, since a closed one shows nothing of its worth.</summary>
    public const double LeastCapacityShare = 1e-5;

    private const int MostSteps = 12,
        MostSweeps = 100;
    private const double FirstRadius = 0.25;

    // Total time is known to about this many times the relative gap.
    private const double NoisePerGap = 1e3;

    private readonly EquilibriumSolver _solver = new(context.Model, recourse.Settings.Behaviour());
    private readonly double[] _undamaged = context.Model.Network.Capacities();

    /// <summary>Every link's capacity, none of them closed by the damage.</summary>
    public static double[] Capacities(double[] undamaged, Damage damage, double[] protection)
    {
        double[] capacities = [.. undamaged];
        foreach ((int i, int link) in damage.Links.Index())
        {
            capacities[link] = Damage.Protected(
                undamaged[link],
                Math.Max(damage.Capacities[i], LeastCapacityShare * undamaged[link]),
                protection[i]
            );
        }

        return capacities;
    }

    public SubproblemSolution SolveSubproblem(Subproblem problem)
    {
        if (problem.Known is not { } at)
            return FirstSolve.Of(context, this, problem.Damage, recourse, firstShare).SubproblemSolution;
        double[][] hessian =
        [
            .. at.Curvature.Select((curvature, i) => at.Curvature.Select((_, j) => i == j ? curvature : 0).ToArray()),
        ];
        WarmStart? start = null;
        double radius = FirstRadius;
        double[] next = Step(problem, at, hessian, radius);
        for (int step = 0; step < MostSteps && Vectors.Distance(next, at.Protection) > accuracy; step++)
        {
            CostModel trial = Evaluate(
                problem.Damage,
                next,
                start ?? FirstSolve.Of(context, this, problem.Damage, recourse, firstShare).Start
            );
            double[] moved = Vectors.Difference(next, at.Protection);
            Learn(hessian, moved, Vectors.Difference(trial.Gradient, at.Gradient));
            double length = moved.Max(Math.Abs);
            (at, radius) = Improves(problem, at, trial, moved)
                ? (trial, Math.Max(radius, 2 * length))
                : (at, length / 3);
            next = Step(problem, at, hessian, radius);
            start = Vectors.Distance(next, at.Protection) > accuracy ? _solver.SaveWarmStart() : null;
        }

        double cost = at.Cost + Vectors.Dot(at.Gradient, Vectors.Difference(next, at.Protection));
        return new SubproblemSolution(next, cost, at with { Curvature = [.. hessian.Select((row, i) => row[i])] });
    }

    // The minimum of the quadratic model within the radius, by coordinate descent.
    private static double[] Step(Subproblem problem, CostModel at, double[][] hessian, double radius)
    {
        (double slope, double bend) = (problem.Tail.Slope(at.Cost), problem.Tail.Curvature(at.Cost));
        double[] next = [.. at.Protection],
            gradient = [.. at.Gradient];
        double rise = 0,
            largest = 1;
        for (int sweep = 0; sweep < MostSweeps && largest > 1e-10; sweep++)
        {
            largest = 0;
            for (int i = 0; i < next.Length; i++)
            {
                double first = slope * gradient[i] + bend * rise * at.Gradient[i] + problem.Pull(i, next[i]);
                double second = slope * hessian[i][i] + bend * at.Gradient[i] * at.Gradient[i] + problem.Rhos[i];
                double best = Math.Clamp(
                        next[i] - first / second,
                        Math.Max(at.Protection[i] - radius, 0),
                        Math.Min(at.Protection[i] + radius, 1)
                    ),
                    change = best - next[i];
                Vectors.AddScaled(gradient, change, hessian[i]);
                (next[i], rise, largest) = (best, rise + change * at.Gradient[i], Math.Max(largest, Math.Abs(change)));
            }
        }

        return next;
    }

    // BFGS with Powell's damping, which keeps the matrix positive definite where the cost is concave.
    private static void Learn(double[][] hessian, double[] moved, double[] gradientChange)
    {
        double[] expected = Array.ConvertAll(hessian, row => Vectors.Dot(row, moved));
        double modelled = Vectors.Dot(expected, moved),
            seen = Vectors.Dot(gradientChange, moved);
        if (!(modelled > 1e-200))
            return;
        double trust = seen >= 0.2 * modelled ? 1 : 0.8 * modelled / (modelled - seen);
        double[] change = [.. gradientChange.Select((value, i) => trust * value + (1 - trust) * expected[i])];
        double curvature = Vectors.Dot(change, moved);
        for (int i = 0; i < hessian.Length; i++)
        {
            Vectors.AddScaled(hessian[i], change[i] / curvature, change);
            Vectors.AddScaled(hessian[i], -expected[i] / modelled, expected);
            hessian[i][i] = Math.Max(hessian[i][i], 0);
        }
    }

    // A short step changes the value by less than its noise, and is judged by the gradients instead.
    private bool Improves(Subproblem problem, CostModel from, CostModel to, double[] moved)
    {
        double Along(CostModel at) =>
            moved
                .Select(
                    (change, i) =>
                        change * (problem.Tail.Slope(at.Cost) * at.Gradient[i] + problem.Pull(i, at.Protection[i]))
                )
                .Sum();
        double rise = problem.Value(to.Protection, to.Cost) - problem.Value(from.Protection, from.Cost);
        return Math.Abs(rise) > NoisePerGap * recourse.Settings.Gap * from.Cost
            ? rise < 0
            : Along(from) + Along(to) < 0;
    }

    private CostModel Evaluate(Damage damage, double[] protection, WarmStart start)
    {
        double[] capacities = Capacities(_undamaged, damage, protection);
        double cost =
            recourse.TimeValue
            * recourse.Settings.Value(_solver.Solve(capacities, recourse.Settings.Rule(), start, context.Cancellation));
        double[] byCapacity = _solver.Differentiate().TotalTimeByCapacity(capacities);
        return new CostModel(
            protection,
            cost,
            [
                .. damage.Links.Select(
                    (link, i) => recourse.TimeValue * byCapacity[link] * (_undamaged[link] - damage.Capacities[i])
                ),
            ],
            []
        );
    }

    /// <summary>A scenario under the first round's plan. The worker keeps it, and starts the later rounds' equilibria from it.</summary>
    private sealed record FirstSolve(SubproblemSolution SubproblemSolution, WarmStart Start)
    {
        public static FirstSolve Of(
            WorkContext context,
            CongestionSolver solver,
            Damage damage,
            Recourse recourse,
            double share
        ) =>
            context.Cached(
                (recourse, damage, share),
                () =>
                {
                    CostModel model = solver.Evaluate(
                        damage,
                        Array.ConvertAll(damage.Links, _ => share),
                        Baseline.Of(context, recourse.Settings).Start
                    );

                    // As a first guess, a link's worth halves as its capacity grows by a half.
                    double Curvature(int link, int i) =>
                        context.Model.Network.Links[link] is Link { Capacity: var full }
                            ? 1.5
                                * Math.Abs(model.Gradient[i])
                                * (full - damage.Capacities[i])
                                / Math.Max(Damage.Protected(full, damage.Capacities[i], share), 0.1 * full)
                            : 0;
                    return new FirstSolve(
                        new SubproblemSolution(
                            model.Protection,
                            model.Cost,
                            model with
                            {
                                Curvature = [.. damage.Links.Select(Curvature)],
                            }
                        ),
                        solver._solver.SaveWarmStart()
                    );
                },
                look => look.Start.Bytes
            );
    }
}
