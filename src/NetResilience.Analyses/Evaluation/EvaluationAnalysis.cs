using System.Collections.Immutable;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Evaluation;

/// <summary>Solves the equilibrium of every scenario, with a plan and without. Equal damage is solved once.</summary>
public static class EvaluationAnalysis
{
    public static async Task<EvaluationResult> RunAsync(
        TrafficModel model,
        EvaluationOptions options,
        AnalysisContext context
    )
    {
        context.Report("undamaged network", 0, 1);
        var settings = new SolveSettings(
            options.Gap,
            options.UnservedCost ?? await DefaultUnservedCostAsync(model, options.Gap, context)
        );
        Network network = model.Network;
        (Damage Protected, Damage Unprotected) Cases(Scenario scenario) =>
            (DamageOf(scenario, options.Plan, network), DamageOf(scenario, null, network));

        // The likeliest come first, so that a run which is cut short has covered most.
        Damage[] cases =
        [
            .. options
                .Scenarios.OrderByDescending(scenario => scenario.Probability)
                .Select(Cases)
                .SelectMany(pair => (Damage[])[pair.Protected, pair.Unprotected])
                .Distinct(),
        ];
        Dictionary<Damage, ScenarioOutcome> outcomes = await SolveAsync(model, settings, cases, context);
        EvaluatedScenario? Evaluated(Scenario scenario) =>
            Cases(scenario) is var (with, without)
            && outcomes.TryGetValue(with, out ScenarioOutcome? outcome)
            && outcomes.TryGetValue(without, out ScenarioOutcome? unprotected)
                ? new EvaluatedScenario(scenario, outcome, unprotected)
                : null;
        ImmutableArray<EvaluatedScenario> evaluated =
        [
            .. options.Scenarios.Select(Evaluated).OfType<EvaluatedScenario>(),
        ];

        EvaluatedScenario worst = evaluated
            .Where(scenario => scenario.Scenario.Probability > 0)
            .MaxBy(scenario => scenario.Outcome.Objective)!;
        Task<AssignResult> EquilibriumAsync(Damage damage) =>
            context.RunAsync(
                AssignTask.Kind,
                model,
                new AssignTask(settings, damage.ApplyTo(network.Capacities()), FromBaseline: true)
            );
        ImmutableArray<string> warnings = [.. Shortfalls(options, evaluated, outcomes.Values)];
        return new EvaluationResult
        {
            Status = warnings.IsEmpty ? ResultStatus.Converged : ResultStatus.Limit,
            Scenarios = evaluated,
            UnservedCost = settings.UnservedCost,
            Undamaged = await EquilibriumAsync(Damage.None),
            Worst = worst,
            WorstEquilibrium = await EquilibriumAsync(Cases(worst.Scenario).Protected),
            WorstUnprotected = options.Plan is null ? null : await EquilibriumAsync(Cases(worst.Scenario).Unprotected),
            Warnings = warnings,
        };
    }

    internal static async Task<double> DefaultUnservedCostAsync(
        TrafficModel model,
        double gap,
        AnalysisContext context
    ) =>
        Baseline.UsualUnservedCost(
            await context.RunAsync(
                LongestTripTask.Kind,
                model,
                new LongestTripTask(Math.Min(gap, StoppingRule.DefaultGap))
            )
        );

    private static Damage DamageOf(Scenario scenario, IReadOnlyDictionary<int, double>? plan, Network network) =>
        Damage.Of(
            network,
            scenario.Damage.Select(damage =>
                damage with
                {
                    CapacityLeft = Damage.Protected(
                        network.Links[damage.Link].Capacity,
                        damage.CapacityLeft,
                        plan?.GetValueOrDefault(damage.Link) ?? 0
                    ),
                }
            )
        );

    private static async Task<Dictionary<Damage, ScenarioOutcome>> SolveAsync(
        TrafficModel model,
        SolveSettings settings,
        Damage[] cases,
        AnalysisContext context
    )
    {
        Task<List<ScenarioOutcome>> RunAsync(IEnumerable<Damage[]> lists, AnalysisContext within) =>
            within.GatherAsync(
                ScenarioTask.Kind,
                model,
                lists.Select(list => new ScenarioTask(settings, list)),
                "scenarios",
                cases.Length
            );
        List<ScenarioOutcome> outcomes = await RunAsync(
            cases.Chunk(TaskSizes.SolvesPerTask(model, cases.Length)),
            context
        );

        // One scenario, with the plan and without, is solved whatever the time limit.
        outcomes.AddRange(await RunAsync(cases.Take(2).Skip(outcomes.Count).Chunk(1), context.Untimed()));
        return cases.Zip(outcomes).ToDictionary();
    }

    private static IEnumerable<string> Shortfalls(
        EvaluationOptions options,
        ImmutableArray<EvaluatedScenario> evaluated,
        IEnumerable<ScenarioOutcome> outcomes
    )
    {
        if (evaluated.Length < options.Scenarios.Count)
        {
            yield return FormattableString.Invariant(
                $"time ran out after {evaluated.Length} of {options.Scenarios.Count} scenarios, with {evaluated.Sum(scenario => scenario.Scenario.Probability):0.####} of the probability; the figures are of those alone"
            );
        }

        if (outcomes.Count(outcome => outcome.RelativeGap > options.Gap) is > 0 and int rough)
            yield return CommonWarnings.Stalled(rough);
    }
}
