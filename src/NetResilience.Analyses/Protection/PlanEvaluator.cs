using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Evaluation;
using NetResilience.Analyses.Protection.Capped;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Protection;

/// <summary>Evaluates plans on the workers. Each remaining damage is solved once, whatever plan and scenario lead to it.</summary>
internal sealed class PlanEvaluator(TrafficModel model, Recourse recourse, AnalysisContext context)
{
    // A scenario of the capped model takes about this many equilibria.
    private const int CappedSolves = 20;

    private readonly Dictionary<Damage, ScenarioOutcome> _outcomes = [];
    private readonly Dictionary<Damage, double[]> _hints = [];

    /// <summary>How many equilibria stopped short of the gap.</summary>
    public int Unconverged => _outcomes.Values.Count(outcome => outcome.RelativeGap > recourse.Settings.Gap);

    /// <summary>Offers the capped model, before it solves this damage, trips to hold back as a second start.</summary>
    public void Suggest(Damage remaining, double[] heldBack) => _hints.TryAdd(remaining, heldBack);

    /// <summary>The plans' objectives, whatever the time limit.</summary>
    public async Task<double[]> ObjectivesAsync(ProtectionProblem problem, params double[][] plans) =>
        (await TryAsync(problem, plans, context.Untimed()))!;

    /// <summary>The plans' objectives, or null if time runs out.</summary>
    public Task<double[]?> TryObjectivesAsync(ProtectionProblem problem, double[][] plans) =>
        TryAsync(problem, plans, context);

    /// <summary>The plan on these scenarios, whatever the time limit.</summary>
    public async Task<PlanTrial> TrialAsync(ProtectionProblem problem, double[] plan, IReadOnlyList<Scenario> scenarios)
    {
        Damage[] without = [.. scenarios.Select(problem.DamageOf)],
            with = Array.ConvertAll(without, damage => problem.Remaining(damage, plan));
        await SolveAsync(with.Concat(without), context.Untimed());
        double[] probabilities = [.. scenarios.Select(scenario => scenario.Probability)];
        return new PlanTrial(
            [
                .. scenarios.Select(
                    (scenario, i) => new EvaluatedScenario(scenario, _outcomes[with[i]], _outcomes[without[i]])
                ),
            ],
            problem.Budget.CostOf(plan) + problem.Risk.Of(Costs(with), probabilities),
            problem.Risk.Of(Costs(without), probabilities)
        );
    }

    /// <summary>The flows under the damage.</summary>
    public Task<AssignResult> EquilibriumAsync(Damage damage) =>
        recourse.Model == RecourseModel.Capped
            ? context.RunAsync(CappedTask.FlowsKind, model, Capped([damage]))
            : context.RunAsync(
                AssignTask.Kind,
                model,
                new AssignTask(recourse.Settings, damage.ApplyTo(model.Network.Capacities()), FromBaseline: true)
            );

    private double[] Costs(Damage[] cases) => Array.ConvertAll(cases, damage => _outcomes[damage].Objective);

    private CappedTask Capped(Damage[] cases) =>
        new(recourse, cases, Array.ConvertAll(cases, damage => _hints.GetValueOrDefault(damage, [])));

    private async Task<double[]?> TryAsync(ProtectionProblem problem, double[][] plans, AnalysisContext within)
    {
        Damage[] Cases(double[] plan) =>
            Array.ConvertAll(problem.Disasters, disaster => problem.Remaining(disaster.Damage, plan));
        return await SolveAsync(plans.SelectMany(Cases), within)
            ? Array.ConvertAll(plans, plan => problem.Objective(plan, Costs(Cases(plan))))
            : null;
    }

    private async Task<bool> SolveAsync(IEnumerable<Damage> wanted, AnalysisContext within)
    {
        Damage[] cases = [.. wanted.Where(damage => !_outcomes.ContainsKey(damage)).Distinct()];
        bool isCapped = recourse.Model == RecourseModel.Capped;
        int size = TaskSizes.SolvesPerTask(model, cases.Length);
        List<ScenarioOutcome> outcomes = await (
            isCapped
                ? within.GatherAsync(
                    CappedTask.Kind,
                    model,
                    cases.Chunk(1 + size / CappedSolves).Select(Capped),
                    "evaluating",
                    cases.Length
                )
                : within.GatherAsync(
                    ScenarioTask.Kind,
                    model,
                    cases.Chunk(size).Select(list => new ScenarioTask(recourse.Settings, list)),
                    "evaluating",
                    cases.Length
                )
        );
        foreach ((Damage damage, ScenarioOutcome outcome) in cases.Zip(outcomes))
        {
            _outcomes.Add(
                damage,
                isCapped ? outcome : outcome with { Objective = recourse.TimeValue * outcome.Objective }
            );
        }

        return outcomes.Count == cases.Length && !within.TimeIsUp;
    }
}
