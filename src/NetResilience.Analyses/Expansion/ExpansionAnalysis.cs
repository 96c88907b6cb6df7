using NetResilience.Analyses.Expansion.Adversary;
using NetResilience.Analyses.Expansion.Benders;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion;

/// <summary>
/// Finds the lanes to add so that the worst loss of lanes does least harm: the trilevel model of Rahdar, Wang, Dong
/// and Hu (2022).
/// </summary>
public static class ExpansionAnalysis
{
    /// <summary>Checks the options without solving anything.</summary>
    /// <exception cref="InputException">They make no sense, alone or for this network.</exception>
    public static void Check(Network network, ExpansionOptions options) => _ = new ExpansionProblem(network, options);

    /// <exception cref="InputException">See <see cref="Check"/>.</exception>
    /// <exception cref="TaskFailedException">The LP solver failed.</exception>
    public static async Task<ExpansionResult> RunAsync(
        TrafficModel model,
        ExpansionOptions options,
        AnalysisContext context
    )
    {
        var problem = new ExpansionProblem(model.Network, options);

        LimitOutcome[] limits = await SolveLimitsAsync(model, problem, options, context);
        PlanComparison[] compared = await CompareAsync(model, problem, options, limits[^1].Plan, context);

        string[] shortfalls = [.. Shortfalls(options, limits, compared)];
        ResultStatus status = shortfalls.Length > 0 ? ResultStatus.Limit : limits.Max(limit => limit.Status);
        return new ExpansionResult(
            status,
            [.. limits],
            compared[0],
            [.. compared[1..]],
            [
                .. shortfalls,
                .. problem.Warnings(),
                .. TripWarnings(options, limits, compared),
                .. CommonWarnings.LooseGap(options.Flow == FlowModel.Ue ? options.Gap : 0),
            ]
        );
    }

    // Limits share nothing, so they run side by side and each has the answer that it would have alone.
    private static Task<LimitOutcome[]> SolveLimitsAsync(
        TrafficModel model,
        ExpansionProblem problem,
        ExpansionOptions options,
        AnalysisContext context
    )
    {
        int count = problem.Adversaries.Length;
        AnalysisContext limitContext = count > 1 ? context with { Progress = null } : context;
        int done = 0;
        context.Report("disruption limits", 0, count);
        return Task.WhenAll(problem.Adversaries.Select(SolveAsync));

        async Task<LimitOutcome> SolveAsync(AdversaryProblem adversary)
        {
            var benders = new BendersDecomposition(model, problem.Space, adversary, options, limitContext);
            LimitOutcome outcome = await benders.RunAsync();
            context.Report("disruption limits", Interlocked.Increment(ref done), count);
            return outcome;
        }
    }

    private static async Task<PlanComparison[]> CompareAsync(
        TrafficModel model,
        ExpansionProblem problem,
        ExpansionOptions options,
        PlanOutcome plan,
        AnalysisContext context
    )
    {
        Scenario[] scenarios = [new Scenario("undamaged", 0, []), .. options.Scenarios];
        ValueTask<List<TrafficState>> SolveAsync(Scenario[] some, AnalysisContext within) =>
            within.MapAsync(TrafficTask.Kind, model, some.SelectMany(WithoutAndWithPlan)).ToListAsync();

        List<TrafficState> states = await SolveAsync(scenarios[..1], context.Untimed());
        states.AddRange(await SolveAsync(scenarios[1..], context.WithOvertime()));
        IEnumerable<TrafficState[]> pairs = states.Chunk(2).Where(both => both.Length == 2);
        return [.. scenarios.Zip(pairs, (scenario, both) => new PlanComparison(scenario.Name, both[0], both[1]))];

        IEnumerable<TrafficTask> WithoutAndWithPlan(Scenario scenario)
        {
            double[] damaged = LinkDamage.Apply(model.Network, scenario.Damage);

            // A lane that is added to a road is destroyed with it.
            double Widened(double capacity, int link) =>
                capacity > 0 ? capacity + plan.Added[link] * problem.LaneCapacity[link] : 0;

            double[] expanded = [.. damaged.Select(Widened)];
            yield return new TrafficTask(options.Flow, problem.Settings, damaged);
            yield return new TrafficTask(options.Flow, problem.Settings, expanded);
        }
    }

    private static IEnumerable<string> Shortfalls(
        ExpansionOptions options,
        LimitOutcome[] limits,
        PlanComparison[] compared
    )
    {
        if (compared.Length <= options.Scenarios.Count)
            yield return $"time ran out after the first {compared.Length - 1} of {options.Scenarios.Count} scenarios";

        if (limits.Any(limit => limit.IsCutShort))
        {
            yield return "the time limit ended the search, so there may be better plans and much worse disruptions; "
                + "the bounds hold";
        }

        bool converged =
            limits.All(limit => limit.Converged)
            && compared.All(states => states.Expanded.Converged && states.Unexpanded.Converged);
        if (!converged)
            yield return "some equilibria stalled short of the gap, so their values are less accurate";
    }

    private static IEnumerable<string> TripWarnings(
        ExpansionOptions options,
        LimitOutcome[] limits,
        PlanComparison[] compared
    )
    {
        TrafficState[] states =
        [
            .. compared.Select(states => states.Unexpanded),
            .. limits.Select(limit => limit.Plan.Traffic),
            .. limits.Select(limit => limit.Unexpanded.Traffic),
        ];
        double cutOff = states.Max(state => state.UnservedDemand);
        if (options.UnservedCost is null && cutOff > 0)
            yield return FormattableString.Invariant($"up to {cutOff:G7} trips have no route, and add no travel time");
        if (states.Any(UsesLinkWithoutCapacity))
        {
            yield return "some traffic crosses a link that has lost all its capacity, "
                + "which the blocks allow at 118.15 times its free-flow time";
        }
    }

    private static bool UsesLinkWithoutCapacity(TrafficState state) =>
        state.Flows.Where((flow, link) => flow > 0 && state.Capacities[link] == 0).Any();
}
