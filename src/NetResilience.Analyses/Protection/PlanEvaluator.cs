using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>
/// Evaluates plans on the workers. Each remaining damage is solved once, whatever plan and scenario lead to it, and
/// all in one way, so that any two figures can be compared.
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
    /// Solves the damage in the capped model with a second start, these trips held back, and keeps that start unless an
    /// earlier one did better. It is untimed, since only small cases have such starts.
    /// </summary>
    public async Task SuggestAsync(Damage remaining, double[] heldBack)
    {
        var task = new CappedTask(recourse, [remaining], [heldBack]);
        ScenarioOutcome outcome = (await context.RunAsync(CappedTask.Kind, model, task))[0];
        if (IsKnown(remaining) && this[remaining].Objective <= outcome.Objective)
            return;

        _hints[remaining] = heldBack;
        Forget(remaining);
        Remember(remaining, outcome);
    }

    /// <summary>False if time runs out.</summary>
    public Task<bool> SolveAsync(IEnumerable<Damage> cases, AnalysisContext within) =>
        SolveUnknownAsync(cases, within, Stage);

    /// <summary>The plans' objectives, or null if time runs out.</summary>
    public async Task<double[]?> TryObjectivesAsync(ProtectionProblem problem, double[][] plans, AnalysisContext within)
    {
        bool finished = await SolveAsync(plans.SelectMany(problem.RemainingByDisaster), within);
        return finished
            ? Array.ConvertAll(plans, plan => problem.Objective(plan, Costs(problem.RemainingByDisaster(plan))))
            : null;
    }

    /// <summary>
    /// The plan on these scenarios, or on a fair sample of them if time runs out; null if it leaves none.
    /// </summary>
    public async Task<PlanTrial?> TrialAsync(
        ProtectionProblem problem,
        double[] plan,
        ScenarioSample scenarios,
        AnalysisContext within
    )
    {
        Damage[] WithAndWithout(Scenario scenario) =>
            [problem.Remaining(problem.DamageOf(scenario), plan), problem.DamageOf(scenario)];

        EvaluatedScenario? Evaluated(Scenario scenario)
        {
            Damage[] cases = WithAndWithout(scenario);
            return Array.TrueForAll(cases, IsKnown)
                ? new EvaluatedScenario(scenario, this[cases[0]], this[cases[1]])
                : null;
        }

        await SolveAsync(scenarios.InOrder.SelectMany(WithAndWithout), within);

        // Under congestion a scenario is one equilibrium, which is worth waiting for.
        if (!IsCapped)
            await SolveAsync(scenarios.InOrder.Take(1).SelectMany(WithAndWithout), context.Untimed());

        ImmutableArray<EvaluatedScenario> solved = scenarios.Solved(Evaluated);
        if (solved.IsEmpty)
            return null;

        double[] weights = [.. solved.Select(scenario => scenario.Weight)];
        double Risk(Func<EvaluatedScenario, ScenarioOutcome> outcome) =>
            problem.Risk.Of([.. solved.Select(scenario => outcome(scenario).Objective)], weights);

        double objective = problem.Budget.CostOf(plan) + Risk(scenario => scenario.Outcome);
        return new PlanTrial(solved, objective, Risk(scenario => scenario.Unprotected));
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

    private double[] Costs(Damage[] cases) => Array.ConvertAll(cases, damage => this[damage].Objective);
}
