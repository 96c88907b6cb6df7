using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// A lower bound on the objective of every plan. The system optimum never costs more than the equilibrium
/// and is convex in the plan, so cuts below it bound the whole problem.
/// </summary>
internal sealed class SystemOptimumBound(ProtectionProblem problem, AnalysisContext context)
{
    private const int MostRounds = 25;

    // The search ends once it could close no more than this share of the gap, or of the objective.
    private const double GapShare = 0.05,
        ObjectiveShare = 1e-5;

    // The share of the way to the model's minimum at which it is refined.
    private const double ModelStep = 0.3;

    // More than the rounding of the sums in a cut.
    private const double Rounding = 1e-11;

    private readonly TrafficModel _untolled = new(problem.Model.Network, problem.Model.Demand);

    /// <summary>Null if time runs out before there is one.</summary>
    /// <param name="objective">That of the plan.</param>
    public async Task<double?> FindAsync(double[] plan, double objective)
    {
        // Damage only takes flows away from the capped model, so the undamaged network bounds every scenario.
        if (problem.Recourse.Model == RecourseModel.Capped)
        {
            return Safe(
                (
                    await context.RunAsync(
                        OptimumCutTask.Kind,
                        _untolled,
                        new OptimumCutTask(
                            problem.Recourse,
                            [Damage.None],
                            [
                                [],
                            ]
                        )
                    )
                )[0].Constant
            );
        }

        using var model = new CuttingPlaneModel(problem);
        double? bound = null;
        (double[] best, Cut? atBest, double length) = (plan, null, 0.3);
        for (int round = 0; round < MostRounds && await CutsAsync(plan) is { } cuts; round++)
        {
            Cut cut = model.Add(cuts, plan);
            (double least, double[] lowest) = model.Minimise();
            bound = Math.Max(bound ?? 0, Safe(least));
            double[] weights =
            [
                .. problem.Budget.Costs.Select(
                    (cost, slot) =>
                        Math.Abs(cut.Slopes[slot] - cost)
                        + Math.Abs((atBest ?? cut).Slopes[slot] - cost)
                        + cost
                        + 1e-9 * objective
                        + 1e-100
                ),
            ];
            if (atBest is not null)
            {
                double[] moved = Vectors.Difference(plan, best);
                double curvature = Vectors.Dot(moved, Vectors.Difference(cut.Slopes, atBest.Slopes));
                length =
                    curvature > 0
                        ? moved.Select((change, slot) => weights[slot] * change * change).Sum() / curvature
                        : 2 * length;
            }

            (best, atBest) = atBest is null || cut.At(plan) < atBest.At(best) ? (plan, cut) : (best, atBest);
            if (atBest.At(best) - bound <= Math.Max(GapShare * (objective - bound.Value), ObjectiveShare * objective))
                break;

            // The next cuts are made after a gradient step of Barzilai and Borwein's length. CVaR has kinks, at which the model guides better.
            double[] slopes = atBest.Slopes;
            plan = problem.Budget.Nearest(
                [
                    .. best.Select(
                        (share, slot) =>
                            share
                            + (
                                problem.Risk.Weight > 0
                                    ? ModelStep * (lowest[slot] - share)
                                    : -length * slopes[slot] / weights[slot]
                            )
                    ),
                ],
                weights
            );
        }

        return bound;
    }

    private static double Safe(double bound) => Math.Max(bound * (1 - Rounding), 0);

    // By disaster; null if time runs out.
    private async Task<Cut[]?> CutsAsync(double[] plan)
    {
        Disaster[] disasters = problem.Disasters;
        IEnumerable<OptimumCutTask> tasks = disasters
            .Chunk(TaskSizes.SolvesPerTask(_untolled, disasters.Length))
            .Select(batch => new OptimumCutTask(
                problem.Recourse,
                Array.ConvertAll(batch, disaster => disaster.Damage),
                Array.ConvertAll(batch, disaster => disaster.Own(plan))
            ));
        List<Cut> cuts = await context.GatherAsync(
            OptimumCutTask.Kind,
            _untolled,
            tasks,
            "lower bound",
            disasters.Length
        );
        return cuts.Count == disasters.Length ? [.. cuts] : null;
    }
}
