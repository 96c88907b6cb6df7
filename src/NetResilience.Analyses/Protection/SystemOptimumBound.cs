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
    private const double GapShare = 0.05;
    private const double ObjectiveShare = 1e-5;

    // The share of the way to the model's minimum at which it is refined.
    private const double ModelStep = 0.3;

    private const double FirstStepLength = 0.3;

    // More than the rounding of the sums in a cut.
    private const double Rounding = 1e-11;

    private readonly TrafficModel _untolled = new(problem.Model.Network, problem.Model.Demand);

    /// <summary>
    /// The best plan for the system optimum that <see cref="FindAsync"/> met; null before it has met one.
    /// </summary>
    public double[]? BestPlan { get; private set; }

    /// <summary>Null if time runs out before there is one.</summary>
    /// <param name="objective">That of the plan.</param>
    public async Task<double?> FindAsync(double[] plan, double objective)
    {
        if (problem.Recourse.Model == RecourseModel.Capped)
            return await BoundUndamagedAsync();

        using var model = new CuttingPlaneModel(problem);
        double? bound = null;
        Tangent? incumbent = null;
        double stepLength = FirstStepLength;
        for (int round = 0; round < MostRounds; round++)
        {
            Cut[]? cuts = await CutsAsync(plan);
            if (cuts is null)
                break;
            var latest = new Tangent(plan, model.Add(cuts, plan));
            (double least, double[] modelMinimiser) = model.Minimise(context);
            bound = Math.Max(bound ?? 0, Safe(least));

            double[] weights = StepWeights(latest.Cut, (incumbent ?? latest).Cut, objective);
            if (incumbent is not null)
                stepLength = BarzilaiBorweinLength(incumbent, latest, weights) ?? 2 * stepLength;
            if (incumbent is null || latest.Value < incumbent.Value)
                incumbent = latest;
            BestPlan = incumbent.Plan;

            double closableGap = incumbent.Value - bound.Value;
            if (closableGap <= Math.Max(GapShare * (objective - bound.Value), ObjectiveShare * objective))
                break;
            plan = NextPlan(incumbent, modelMinimiser, stepLength, weights);
        }

        return bound;
    }

    // Damage only takes flows away from the capped model, so the undamaged network bounds every scenario.
    private async Task<double?> BoundUndamagedAsync()
    {
        double[] noProtection = [];
        var task = new OptimumCutTask(problem.Recourse, [Damage.None], [noProtection]);
        Cut[]? cuts = await context
            .WithOvertime()
            .MapAsync(OptimumCutTask.Kind, _untolled, [task])
            .FirstOrDefaultAsync();
        return cuts is null ? null : Safe(cuts[0].Constant);
    }

    // A diagonal scaling for the steps, by the size of each link's slopes and cost. It is always positive.
    private double[] StepWeights(Cut latest, Cut incumbent, double objective)
    {
        double Weight(double cost, int slot) =>
            Math.Abs(latest.Slopes[slot] - cost)
            + Math.Abs(incumbent.Slopes[slot] - cost)
            + cost
            + 1e-9 * objective
            + 1e-100;
        return [.. problem.Budget.Costs.Select(Weight)];
    }

    // Null if the two tangents show no curvature.
    private static double? BarzilaiBorweinLength(Tangent from, Tangent to, double[] weights)
    {
        double[] moved = Vectors.Difference(to.Plan, from.Plan);
        double curvature = Vectors.Dot(moved, Vectors.Difference(to.Cut.Slopes, from.Cut.Slopes));
        double squaredLength = moved.Select((change, slot) => weights[slot] * change * change).Sum();
        return curvature > 0 ? squaredLength / curvature : null;
    }

    // A projected gradient step. CVaR has kinks, where a step towards the model's minimum does better.
    private double[] NextPlan(Tangent from, double[] modelMinimiser, double stepLength, double[] weights)
    {
        double Step(int slot) =>
            problem.SearchRisk.Weight > 0
                ? ModelStep * (modelMinimiser[slot] - from.Plan[slot])
                : -stepLength * from.Cut.Slopes[slot] / weights[slot];
        return problem.Budget.Nearest([.. from.Plan.Select((share, slot) => share + Step(slot))], weights);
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

    /// <summary>A cut below the whole objective, and the plan at which it was made.</summary>
    private sealed record Tangent(double[] Plan, Cut Cut)
    {
        public double Value => Cut.At(Plan);
    }
}
