using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// Evaluates plans on the workers. Each remaining damage is solved once, whatever plan and scenario lead to it.
/// </summary>
internal sealed class PlanEvaluator(TrafficModel model, Recourse recourse, AnalysisContext context)
    : CachingEvaluator<Damage, ScenarioOutcome>
{
    // A scenario of the capped model takes about this many equilibria.
    private const int CappedSolves = 20;

    private const string Stage = "evaluating";

    private readonly Dictionary<Damage, double[]> _hints = [];

    /// <summary>How many equilibria stopped short of the gap.</summary>
    public int Unconverged => Values.Count(outcome => outcome.RelativeGap > recourse.Settings.Gap);

    private bool IsCapped => recourse.Model == RecourseModel.Capped;

    /// <summary>
    /// Gives the capped model a second start for this damage: trips to hold back. No effect once it is solved.
    /// </summary>
    public void Suggest(Damage remaining, double[] heldBack) => _hints.TryAdd(remaining, heldBack);

    /// <summary>The plan's objective, whatever the time limit.</summary>
    public async Task<double> ObjectiveAsync(ProtectionProblem problem, double[] plan)
    {
        double[] objectives = await ObjectivesAsync(problem, [plan]);
        return objectives[0];
    }

    /// <summary>The plans' objectives, whatever the time limit.</summary>
    public async Task<double[]> ObjectivesAsync(ProtectionProblem problem, double[][] plans)
    {
        await SolveUnknownAsync(plans.SelectMany(problem.RemainingByDisaster), context.Untimed(), Stage);
        return Objectives(problem, plans);
    }

    /// <summary>The plans' objectives, or null if time runs out.</summary>
    public async Task<double[]?> TryObjectivesAsync(ProtectionProblem problem, double[][] plans)
    {
        bool finished = await SolveUnknownAsync(plans.SelectMany(problem.RemainingByDisaster), context, Stage);
        return finished && !context.TimeIsUp ? Objectives(problem, plans) : null;
    }

    /// <summary>The plan on these scenarios, whatever the time limit.</summary>
    public async Task<PlanTrial> TrialAsync(ProtectionProblem problem, double[] plan, IReadOnlyList<Scenario> scenarios)
    {
        Damage[] without = [.. scenarios.Select(problem.DamageOf)];
        Damage[] with = Array.ConvertAll(without, damage => problem.Remaining(damage, plan));
        await SolveUnknownAsync(with.Concat(without), context.Untimed(), Stage);
        double[] probabilities = [.. scenarios.Select(scenario => scenario.Probability)];
        return new PlanTrial(
            [.. scenarios.Select((scenario, i) => new EvaluatedScenario(scenario, this[with[i]], this[without[i]]))],
            problem.Budget.CostOf(plan) + problem.Risk.Of(Costs(with), probabilities),
            problem.Risk.Of(Costs(without), probabilities)
        );
    }

    /// <summary>The flows under the damage.</summary>
    public Task<AssignResult> EquilibriumAsync(Damage damage)
    {
        if (IsCapped)
            return context.RunAsync(CappedTask.FlowsKind, model, CappedTaskFor([damage]));
        var task = new AssignTask(recourse.Settings, damage.ApplyTo(model.Network.Capacities()), FromBaseline: true);
        return context.RunAsync(AssignTask.Kind, model, task);
    }

    protected override int BatchSize(long count)
    {
        int solves = TaskSizes.SolvesPerTask(model, count);
        return IsCapped ? 1 + solves / CappedSolves : solves;
    }

    protected override IAsyncEnumerable<ScenarioOutcome[]> SolveBatchesAsync(
        IEnumerable<Damage[]> batches,
        AnalysisContext within
    )
    {
        if (IsCapped)
            return within.MapAsync(CappedTask.Kind, model, batches.Select(CappedTaskFor));
        IEnumerable<ScenarioTask> tasks = batches.Select(batch => new ScenarioTask(recourse.Settings, batch));
        return within
            .MapAsync(ScenarioTask.Kind, model, tasks)
            .Select(outcomes => Array.ConvertAll(outcomes, InCostUnits));
    }

    private ScenarioOutcome InCostUnits(ScenarioOutcome outcome) =>
        outcome with
        {
            Objective = recourse.TimeValue * outcome.Objective,
        };

    private CappedTask CappedTaskFor(Damage[] cases) =>
        new(recourse, cases, Array.ConvertAll(cases, damage => _hints.GetValueOrDefault(damage, [])));

    private double[] Objectives(ProtectionProblem problem, double[][] plans) =>
        Array.ConvertAll(plans, plan => problem.Objective(plan, Costs(problem.RemainingByDisaster(plan))));

    private double[] Costs(Damage[] cases) => Array.ConvertAll(cases, damage => this[damage].Objective);
}
