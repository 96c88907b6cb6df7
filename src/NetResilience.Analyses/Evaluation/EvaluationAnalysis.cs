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
        double unservedCost = options.UnservedCost ?? await DefaultUnservedCostAsync(model, options.Gap, context);
        var settings = new SolveSettings(options.Gap, unservedCost);
        Damage[] cases = DistinctDamages(model.Network, options);
        Dictionary<Damage, ScenarioOutcome> outcomes = await SolveAsync(model, settings, cases, context);
        ImmutableArray<EvaluatedScenario> evaluated = [.. SolvedScenarios(model.Network, options, outcomes)];
        ImmutableArray<string> warnings = [.. Shortfalls(options, evaluated, outcomes.Values)];

        EvaluatedScenario worst = evaluated
            .Where(scenario => scenario.Scenario.Probability > 0)
            .MaxBy(scenario => scenario.Outcome.Objective)!;
        AssignResult undamaged = await EquilibriumAsync(Damage.None);
        AssignResult worstEquilibrium = await EquilibriumAsync(DamageOf(worst.Scenario, options.Plan, model.Network));
        AssignResult? worstUnprotected = null;
        if (options.Plan is not null)
            worstUnprotected = await EquilibriumAsync(DamageOf(worst.Scenario, plan: null, model.Network));

        return new EvaluationResult
        {
            Status = warnings.IsEmpty ? ResultStatus.Converged : ResultStatus.Limit,
            Scenarios = evaluated,
            UnservedCost = unservedCost,
            Undamaged = undamaged,
            Worst = worst,
            WorstEquilibrium = worstEquilibrium,
            WorstUnprotected = worstUnprotected,
            Warnings = warnings,
        };

        Task<AssignResult> EquilibriumAsync(Damage damage)
        {
            var task = new AssignTask(settings, damage.ApplyTo(model.Network.Capacities()), FromBaseline: true);
            return context.RunAsync(AssignTask.Kind, model, task);
        }
    }

    /// <summary>The penalty for each unserved trip, where the user gives none.</summary>
    internal static async Task<double> DefaultUnservedCostAsync(TrafficModel model, double gap, AnalysisContext context)
    {
        var task = new LongestTripTask(Math.Min(gap, StoppingRule.DefaultGap));
        double longestTrip = await context.RunAsync(LongestTripTask.Kind, model, task);
        return Baseline.UsualUnservedCost(longestTrip);
    }

    private static Damage DamageOf(Scenario scenario, IReadOnlyDictionary<int, double>? plan, Network network)
    {
        LinkDamage UnderPlan(LinkDamage damage)
        {
            double protection = plan?.GetValueOrDefault(damage.Link) ?? 0;
            double left = Damage.Protected(network.Links[damage.Link].Capacity, damage.CapacityLeft, protection);
            return damage with { CapacityLeft = left };
        }

        return Damage.Of(network, scenario.Damage.Select(UnderPlan));
    }

    // The likeliest come first, so that a run which is cut short has covered most.
    private static Damage[] DistinctDamages(Network network, EvaluationOptions options)
    {
        Damage[] WithAndWithoutPlan(Scenario scenario) =>
            [DamageOf(scenario, options.Plan, network), DamageOf(scenario, plan: null, network)];
        IEnumerable<Scenario> likeliestFirst = options.Scenarios.OrderByDescending(scenario => scenario.Probability);
        return [.. likeliestFirst.SelectMany(WithAndWithoutPlan).Distinct()];
    }

    private static async Task<Dictionary<Damage, ScenarioOutcome>> SolveAsync(
        TrafficModel model,
        SolveSettings settings,
        Damage[] cases,
        AnalysisContext context
    )
    {
        Task<List<ScenarioOutcome>> RunAsync(IEnumerable<Damage[]> batches, AnalysisContext within)
        {
            IEnumerable<ScenarioTask> tasks = batches.Select(batch => new ScenarioTask(settings, batch));
            return within.GatherAsync(ScenarioTask.Kind, model, tasks, "scenarios", cases.Length);
        }

        int taskSize = TaskSizes.SolvesPerTask(model, cases.Length);
        List<ScenarioOutcome> outcomes = await RunAsync(cases.Chunk(taskSize), context);

        // One scenario, with the plan and without, is solved whatever the time limit.
        IEnumerable<Damage> stillNeeded = cases.Take(2).Skip(outcomes.Count);
        outcomes.AddRange(await RunAsync(stillNeeded.Chunk(1), context.Untimed()));
        return cases.Zip(outcomes).ToDictionary();
    }

    // The scenarios that were solved both with the plan and without.
    private static IEnumerable<EvaluatedScenario> SolvedScenarios(
        Network network,
        EvaluationOptions options,
        Dictionary<Damage, ScenarioOutcome> outcomes
    )
    {
        foreach (Scenario scenario in options.Scenarios)
        {
            ScenarioOutcome? withPlan = outcomes.GetValueOrDefault(DamageOf(scenario, options.Plan, network));
            ScenarioOutcome? withoutPlan = outcomes.GetValueOrDefault(DamageOf(scenario, plan: null, network));
            if (withPlan is not null && withoutPlan is not null)
                yield return new EvaluatedScenario(scenario, withPlan, withoutPlan);
        }
    }

    private static IEnumerable<string> Shortfalls(
        EvaluationOptions options,
        ImmutableArray<EvaluatedScenario> evaluated,
        IEnumerable<ScenarioOutcome> outcomes
    )
    {
        if (evaluated.Length < options.Scenarios.Count)
        {
            double covered = evaluated.Sum(scenario => scenario.Scenario.Probability);
            yield return $"time ran out after {evaluated.Length} of {options.Scenarios.Count} scenarios, "
                + FormattableString.Invariant($"with {covered:0.####} of the probability; ")
                + "the figures are of those alone";
        }

        int stalled = outcomes.Count(outcome => outcome.RelativeGap > options.Gap);
        if (stalled > 0)
            yield return CommonWarnings.Stalled(stalled);
    }
}
