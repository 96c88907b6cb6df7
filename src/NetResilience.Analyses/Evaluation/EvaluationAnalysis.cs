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
        var sample = new ScenarioSample(options.Scenarios);
        Dictionary<Damage, ScenarioOutcome> outcomes = await SolveAsync(model, options, settings, sample, context);
        ImmutableArray<EvaluatedScenario> evaluated = sample.Solved(scenario =>
            Evaluated(scenario, model.Network, options, outcomes)
        );
        ImmutableArray<string> shortfalls = [.. Shortfalls(options, evaluated.Length, outcomes.Values)];

        EvaluatedScenario worst = evaluated
            .Where(scenario => scenario.Scenario.Probability > 0)
            .MaxBy(scenario => scenario.Outcome.Objective)!;
        Damage[] shown = [Damage.None, .. CasesOf(worst.Scenario, model.Network, options)];
        AssignResult[] equilibria = await Task.WhenAll(shown.Select(EquilibriumAsync));

        return new EvaluationResult
        {
            Status = shortfalls.IsEmpty ? ResultStatus.Converged : ResultStatus.Limit,
            Scenarios = evaluated,
            UnservedCost = unservedCost,
            Undamaged = equilibria[0],
            Worst = worst,
            WorstEquilibrium = equilibria[1],
            WorstUnprotected = equilibria.ElementAtOrDefault(2),
            Warnings = [.. shortfalls, .. CommonWarnings.LooseGap(options.Gap)],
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

    // The damage with the plan and then, if there is a plan, without it.
    private static Damage[] CasesOf(Scenario scenario, Network network, EvaluationOptions options)
    {
        Damage damage = DamageOf(scenario, options.Plan, network);
        return options.Plan is null ? [damage] : [damage, DamageOf(scenario, plan: null, network)];
    }

    private static async Task<Dictionary<Damage, ScenarioOutcome>> SolveAsync(
        TrafficModel model,
        EvaluationOptions options,
        SolveSettings settings,
        ScenarioSample sample,
        AnalysisContext context
    )
    {
        Damage[] Distinct(IEnumerable<Scenario> scenarios) =>
            [.. scenarios.SelectMany(scenario => CasesOf(scenario, model.Network, options)).Distinct()];

        Damage[] cases = Distinct(sample.InOrder);
        var outcomes = new Dictionary<Damage, ScenarioOutcome>();
        async Task RunAsync(Damage[][] batches, AnalysisContext within)
        {
            IEnumerable<ScenarioTask> tasks = batches.Select(batch => new ScenarioTask(settings, batch));
            List<ScenarioOutcome> solved = await within.GatherAsync(
                ScenarioTask.Kind,
                model,
                tasks,
                "scenarios",
                cases.Length
            );
            foreach ((Damage damage, ScenarioOutcome outcome) in batches.SelectMany(batch => batch).Zip(solved))
                outcomes.Add(damage, outcome);
        }

        Damage[] likeliestFirst = Distinct(options.Scenarios.OrderByDescending(scenario => scenario.Probability));
        bool IsStored(Damage[] batch) => context.IsStored(ScenarioTask.Kind, model, new ScenarioTask(settings, batch));
        await RunAsync(
            Rounds.Batches(cases, likeliestFirst, TaskSizes.SolvesPerTask(model, cases.Length), IsStored),
            context
        );

        // One scenario is solved whatever the time limit.
        IEnumerable<Damage> stillNeeded = Distinct(sample.InOrder.Take(1))
            .Where(damage => !outcomes.ContainsKey(damage));
        await RunAsync([.. stillNeeded.Chunk(1)], context.Untimed());
        return outcomes;
    }

    // Null unless it was solved both with the plan and without.
    private static EvaluatedScenario? Evaluated(
        Scenario scenario,
        Network network,
        EvaluationOptions options,
        Dictionary<Damage, ScenarioOutcome> outcomes
    )
    {
        Damage[] cases = CasesOf(scenario, network, options);
        return Array.TrueForAll(cases, outcomes.ContainsKey)
            ? new EvaluatedScenario(scenario, outcomes[cases[0]], outcomes[cases[^1]])
            : null;
    }

    private static IEnumerable<string> Shortfalls(
        EvaluationOptions options,
        int evaluated,
        IEnumerable<ScenarioOutcome> outcomes
    )
    {
        if (evaluated < options.Scenarios.Count)
            yield return ScenarioSample.Shortfall(evaluated, options.Scenarios.Count);

        int stalled = outcomes.Count(outcome => outcome.RelativeGap > options.Gap);
        if (stalled > 0)
            yield return CommonWarnings.Stalled(stalled);
    }
}
