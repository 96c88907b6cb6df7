using System.Collections.Immutable;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Robustness;

/// <summary>Nagurney and Qiang's relative total cost indices: the effect of a uniform loss of capacity.</summary>
public static class RobustnessAnalysis
{
    public static async Task<RobustnessResult> RunAsync(
        TrafficModel model,
        RobustnessOptions options,
        AnalysisContext context
    )
    {
        Check(options);
        RetentionTask[] tasks = [.. Tasks(options).Distinct()];
        var solved = new Dictionary<RetentionTask, RetentionResult>();
        IAsyncEnumerable<RetentionResult> results = context.MapAsync(RetentionTask.Kind, model, tasks);
        await foreach (RetentionResult result in results.ConfigureAwait(false))
        {
            solved.Add(tasks[solved.Count], result);
            context.Report("solving", solved.Count, tasks.Length);
        }

        ImmutableArray<RobustnessRow> rows = [.. SolvedRows(model.Network, options, solved)];
        var warnings = new List<string>();
        if (solved.Count < tasks.Length)
        {
            int allRows = Powers(options).Count * options.Retentions.Count;
            warnings.Add($"the time limit ended the run after {rows.Length} of {allRows} rows");
        }

        int stalled = solved.Values.Count(result => !result.Converged);
        if (stalled > 0)
            warnings.Add(CommonWarnings.Stalled(stalled));
        ResultStatus status = warnings.Count == 0 ? ResultStatus.Converged : ResultStatus.Limit;
        if (solved.Values.Any(result => result.CutOffDemand > 0))
            warnings.Add("some trips have no route even at full capacity, and add no travel time");
        return new RobustnessResult(status, rows, [.. warnings, .. CommonWarnings.LooseGap(options.Gap)]);
    }

    private static void Check(RobustnessOptions options)
    {
        bool areRetentionsValid = options.Retentions.All(retention => retention is > 0 and <= 1);
        bool arePowersValid = options.Powers?.All(power => power >= 0 && double.IsFinite(power)) ?? true;
        if (!areRetentionsValid || !arePowersValid)
        {
            throw new ArgumentException(
                "Retentions must be above 0 and at most 1, and powers finite and not negative.",
                nameof(options)
            );
        }
    }

    private static IReadOnlyList<double> Powers(RobustnessOptions options) =>
        options.Powers ?? [RetentionTask.OwnPowers];

    // Each power's undamaged network comes first, so that a run which is cut short has it for every row.
    private static IEnumerable<RetentionTask> Tasks(RobustnessOptions options) =>
        from power in Powers(options)
        from retention in options.Retentions.Prepend(1)
        from objective in Enum.GetValues<Objective>()
        select TaskOf(options, power, retention, objective);

    private static RetentionTask TaskOf(
        RobustnessOptions options,
        double power,
        double retention,
        Objective objective
    ) => new(SolveSettings.Of(options.Gap, options.UnservedCost, objective), power, retention);

    private static IEnumerable<RobustnessRow> SolvedRows(
        Network network,
        RobustnessOptions options,
        Dictionary<RetentionTask, RetentionResult> solved
    )
    {
        foreach (double power in Powers(options))
        {
            double? reportedPower = options.Powers is null ? CommonPower(network) : power;
            foreach (double retention in options.Retentions)
            {
                if (Costs(power, retention) is { } degraded)
                    yield return new RobustnessRow(reportedPower, retention, Costs(power, 1)!.Value, degraded);
            }
        }

        TotalCosts? Costs(double power, double retention)
        {
            RetentionResult? Result(Objective objective) =>
                solved.GetValueOrDefault(TaskOf(options, power, retention, objective));
            RetentionResult? equilibrium = Result(Objective.UserEquilibrium);
            RetentionResult? optimum = Result(Objective.SystemOptimum);
            if (equilibrium is null || optimum is null)
                return null;
            return new TotalCosts(equilibrium.TotalCost, optimum.TotalCost);
        }
    }

    private static double? CommonPower(Network network)
    {
        IEnumerable<Link> congestible = network.Links.Where(link => link.Delay.DelayAtCapacity > 0);
        double[] powers = [.. congestible.Select(link => link.Delay.Power).Distinct()];
        return powers.Length == 1 ? powers[0] : null;
    }
}
