using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Expansion.Planning;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion;

/// <summary>The lanes to add so that the worst loss of lanes does least harm: the trilevel model of Rahdar, Wang, Dong and Hu (2022).</summary>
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

        // Limits share nothing, so they run side by side and each has the answer that it would have alone.
        bool isList = problem.Threats.Length > 1;
        int done = 0;
        context.Report("disruption limits", 0, problem.Threats.Length);
        LimitOutcome[] limits = await Task.WhenAll(
            problem.Threats.Select(async threat =>
            {
                LimitOutcome outcome = await new Planner(
                    model,
                    problem.Space,
                    threat,
                    options,
                    isList ? context with { Progress = null } : context
                ).RunAsync();
                context.Report("disruption limits", Interlocked.Increment(ref done), problem.Threats.Length);
                return outcome;
            })
        );

        PlanComparison[] compared = await CompareAsync(model, problem, options, limits[^1].Plan, context.Untimed());
        var warnings = new List<string>();
        if (limits.Any(limit => limit.IsCutShort))
        {
            warnings.Add(
                "the time limit ended the search, so there may be better plans and much worse disruptions; the bounds hold"
            );
        }

        if (
            !limits.All(limit => limit.Converged)
            || !compared.All(states => states.Expanded.Converged && states.Unexpanded.Converged)
        )
        {
            warnings.Add("some equilibria stalled short of the gap, so their values are less accurate");
        }

        ResultStatus status = warnings.Count > 0 ? ResultStatus.Limit : limits.Max(limit => limit.Status);
        return new ExpansionResult(
            status,
            [.. limits],
            compared[0],
            [.. compared[1..]],
            [.. warnings, .. problem.Warnings(), .. TripWarnings(options, limits, compared)]
        );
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
        IEnumerable<TrafficTask> tasks =
            from scenario in scenarios
            let damaged = LinkDamage.Apply(model.Network, scenario.Damage)
            from capacities in (double[][])
                [
                    damaged,
                    [.. damaged.Select((capacity, link) => capacity + plan.Added[link] * problem.LaneCapacity[link])],
                ]
            select new TrafficTask(options.Flow, problem.Settings, capacities);
        List<TrafficState> states = await context.MapAsync(TrafficTask.Kind, model, tasks).ToListAsync();
        return
        [
            .. scenarios.Select(
                (scenario, index) => new PlanComparison(scenario.Name, states[2 * index], states[2 * index + 1])
            ),
        ];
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
            .. limits.SelectMany(limit => (TrafficState[])[limit.Plan.Traffic, limit.Unexpanded.Traffic]),
        ];
        if (options.UnservedCost is null && states.Max(state => state.UnservedDemand) is > 0 and double cutOff)
            yield return FormattableString.Invariant($"up to {cutOff:G7} trips have no route, and add no travel time");
        if (states.Any(state => state.Flows.Where((flow, link) => flow > 0 && state.Capacities[link] == 0).Any()))
            yield return "some traffic crosses a link that has lost all its capacity, which the blocks allow at 118.15 times its free-flow time";
    }
}
