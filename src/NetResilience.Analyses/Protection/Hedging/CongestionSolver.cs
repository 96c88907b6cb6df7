using NetResilience.Analyses.Work;
using NetResilience.Assignment;

namespace NetResilience.Analyses.Protection.Hedging;

/// <summary>
/// Solves subproblems of the congestion model by quasi-Newton steps in a trust region. A step costs one equilibrium and
/// one sensitivity.
/// </summary>
internal sealed class CongestionSolver(WorkContext context, Recourse recourse, double firstShare, double accuracy)
{
    /// <summary>
    /// A destroyed link keeps this share of its capacity while the plan is sought, since a closed link has no gradient.
    /// </summary>
    public const double LeastCapacityShare = 1e-5;

    private const int MostSteps = 12;
    private const int MostSweeps = 100;
    private const double FirstRadius = 0.25;

    // Total time is known to about this many times the relative gap.
    private const double NoisePerGap = 1e3;

    private readonly EquilibriumSolver _solver = recourse.Settings.SolverFor(context);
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
            return EvaluateCentre(problem);
        double[][] hessian = Diagonal(at.Curvature);
        WarmStart? start = null;
        double radius = FirstRadius;
        double[] next = Step(problem, at, hessian, radius);
        for (int step = 0; step < MostSteps && Vectors.Distance(next, at.Protection) > accuracy; step++)
        {
            start ??= FirstSolveOf(problem.Damage).Start;
            CostModel trial = Evaluate(problem.Damage, next, start);
            double[] moved = Vectors.Difference(next, at.Protection);
            UpdateHessian(hessian, moved, Vectors.Difference(trial.Gradient, at.Gradient));
            double length = moved.Max(Math.Abs);
            if (Improves(problem, at, trial, moved))
            {
                at = trial;
                radius = Math.Max(radius, 2 * length);
            }
            else
            {
                radius = length / 3;
            }

            next = Step(problem, at, hessian, radius);
            start = Vectors.Distance(next, at.Protection) > accuracy ? _solver.SaveWarmStart() : null;
        }

        double cost = at.Cost + Vectors.Dot(at.Gradient, Vectors.Difference(next, at.Protection));
        return new SubproblemSolution(next, cost, at with { Curvature = [.. hessian.Select((row, i) => row[i])] });
    }

    private static double[][] Diagonal(double[] entries)
    {
        double[][] matrix = Array.ConvertAll(entries, _ => new double[entries.Length]);
        for (int i = 0; i < entries.Length; i++)
            matrix[i][i] = entries[i];
        return matrix;
    }

    // The minimum of the quadratic model within the radius, by coordinate descent.
    private static double[] Step(Subproblem problem, CostModel at, double[][] hessian, double radius)
    {
        double slope = problem.Tail.Slope(at.Cost);
        double bend = problem.Tail.Curvature(at.Cost);
        double[] next = [.. at.Protection];
        double[] gradient = [.. at.Gradient];
        double rise = 0;
        double largest = 1;
        for (int sweep = 0; sweep < MostSweeps && largest > 1e-10; sweep++)
        {
            largest = 0;
            for (int i = 0; i < next.Length; i++)
            {
                double first = slope * gradient[i] + bend * rise * at.Gradient[i] + problem.PenaltySlope(i, next[i]);
                double second = slope * hessian[i][i] + bend * at.Gradient[i] * at.Gradient[i] + problem.Rhos[i];
                double lower = Math.Max(at.Protection[i] - radius, 0);
                double upper = Math.Min(at.Protection[i] + radius, 1);
                double best = Math.Clamp(next[i] - first / second, lower, upper);
                double change = best - next[i];
                Vectors.AddScaled(gradient, change, hessian[i]);
                next[i] = best;
                rise += change * at.Gradient[i];
                largest = Math.Max(largest, Math.Abs(change));
            }
        }

        return next;
    }

    // BFGS with Powell's damping, which keeps the matrix positive definite where the cost is concave.
    private static void UpdateHessian(double[][] hessian, double[] moved, double[] gradientChange)
    {
        double[] expected = Array.ConvertAll(hessian, row => Vectors.Dot(row, moved));
        double modelled = Vectors.Dot(expected, moved);
        double seen = Vectors.Dot(gradientChange, moved);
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
        double Slope(CostModel at, int i) =>
            problem.Tail.Slope(at.Cost) * at.Gradient[i] + problem.PenaltySlope(i, at.Protection[i]);
        double Along(CostModel at) => moved.Select((change, i) => change * Slope(at, i)).Sum();
        double rise = problem.Value(to.Protection, to.Cost) - problem.Value(from.Protection, from.Cost);
        double noise = NoisePerGap * recourse.Settings.Gap * from.Cost;
        return Math.Abs(rise) > noise ? rise < 0 : Along(from) + Along(to) < 0;
    }

    private CostModel Evaluate(Damage damage, double[] protection, WarmStart start)
    {
        double[] capacities = Capacities(_undamaged, damage, protection);
        SolveSummary summary = _solver.Solve(capacities, recourse.Settings.Rule(), start, context.Cancellation);
        double cost = recourse.TimeValue * recourse.Settings.Value(summary);
        double[] byCapacity = _solver.Differentiate().TotalTimeByCapacity(capacities);
        double Slope(int link, int i) =>
            recourse.TimeValue * byCapacity[link] * (_undamaged[link] - damage.Capacities[i]);
        return new CostModel(protection, cost, [.. damage.Links.Select(Slope)], Curvature: []);
    }

    private FirstSolve FirstSolveOf(Damage damage) =>
        context.Cached((recourse, damage, firstShare), () => SolveFirst(damage), first => first.Start.Bytes);

    private SubproblemSolution EvaluateCentre(Subproblem problem)
    {
        FirstSolve first = FirstSolveOf(problem.Damage);
        bool isFirst = problem.Centre.AsSpan().SequenceEqual(first.Solution.Protection);
        return isFirst ? first.Solution : StartAt(problem.Damage, problem.Centre, first.Start);
    }

    private FirstSolve SolveFirst(Damage damage)
    {
        double[] protection = Array.ConvertAll(damage.Links, _ => firstShare);
        SubproblemSolution solution = StartAt(damage, protection, Baseline.Of(context, recourse.Settings).Start);
        return new FirstSolve(solution, _solver.SaveWarmStart());
    }

    private SubproblemSolution StartAt(Damage damage, double[] protection, WarmStart start)
    {
        CostModel model = Evaluate(damage, protection, start);

        // As a first guess, a link's gradient halves as its capacity grows by a half.
        double Curvature(int link, int i)
        {
            double full = _undamaged[link];
            double capacity = Math.Max(Damage.Protected(full, damage.Capacities[i], protection[i]), 0.1 * full);
            return 1.5 * Math.Abs(model.Gradient[i]) * (full - damage.Capacities[i]) / capacity;
        }

        return new SubproblemSolution(
            protection,
            model.Cost,
            model with
            {
                Curvature = [.. damage.Links.Select(Curvature)],
            }
        );
    }

    /// <summary>
    /// A scenario under the first round's plan. The worker keeps it, and starts the later rounds' equilibria from it.
    /// </summary>
    private sealed record FirstSolve(SubproblemSolution Solution, WarmStart Start);
}
