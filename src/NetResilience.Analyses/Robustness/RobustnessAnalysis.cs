using System.Collections.Immutable;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Robustness;

public sealed record RobustnessOptions
{
    /// <summary>The shares of capacity that every link keeps, γ: above 0 and at most 1.</summary>
    public IReadOnlyList<double> Retentions { get; init; } = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1];

    /// <summary>Each replaces the power of every link in turn, β; null for the network's own.</summary>
    public IReadOnlyList<double>? Powers { get; init; }

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public double? UnservedCost { get; init; }
}

/// <summary>
/// Total cost under the two behaviours. It is what a system optimum minimises: travel time, plus
/// weighted tolls and distance and the price of unserved trips where there are any.
/// </summary>
public readonly record struct TotalCosts(double UserEquilibrium, double SystemOptimum)
{
    /// <summary>Null if travel costs nothing.</summary>
    public double? PriceOfAnarchy => SystemOptimum > 0 ? UserEquilibrium / SystemOptimum : null;
}

/// <summary>The relative total cost indices at one power and retention. An index is null if undamaged travel costs nothing.</summary>
/// <param name="Power">Null if the links keep their own, and those differ.</param>
public sealed record RobustnessRow(double? Power, double Retention, TotalCosts Undamaged, TotalCosts Degraded)
{
    // A smaller index, in percent, is within the error of the equilibria, and no ground for a ratio.
    private const double LeastIndex = 1e-6;

    public double? UeIndexPercent => Rise(Undamaged.UserEquilibrium, Degraded.UserEquilibrium);

    public double? SoIndexPercent => Rise(Undamaged.SystemOptimum, Degraded.SystemOptimum);

    /// <summary>The SO index over the UE index: above 1 where the network is more robust under user equilibrium.</summary>
    public double? IndexRatio => Math.Abs(UeIndexPercent ?? 0) > LeastIndex ? SoIndexPercent / UeIndexPercent : null;

    private static double? Rise(double before, double after) => before > 0 ? (after - before) / before * 100 : null;
}

/// <param name="Rows">By power, then by retention, as given.</param>
public sealed record RobustnessResult(
    ResultStatus Status,
    ImmutableArray<RobustnessRow> Rows,
    ImmutableArray<string> Warnings
);

/// <summary>Nagurney and Qiang's relative total cost indices: what a uniform loss of capacity does to total cost.</summary>
public static class RobustnessAnalysis
{
    public static async Task<RobustnessResult> RunAsync(
        TrafficModel model,
        RobustnessOptions options,
        AnalysisContext context
    )
    {
        if (
            !options.Retentions.All(retention => retention is > 0 and <= 1)
            || options.Powers?.All(power => power >= 0 && double.IsFinite(power)) == false
        )
        {
            throw new ArgumentException(
                "Retentions must be above 0 and at most 1, and powers finite and not negative.",
                nameof(options)
            );
        }

        IReadOnlyList<double> powers = options.Powers ?? [RetentionTask.OwnPowers];
        RetentionTask TaskOf(double power, double retention, Objective objective) =>
            new(SolveSettings.Of(options.Gap, options.UnservedCost, objective), power, retention);
        RetentionTask[] tasks =
        [
            .. (
                from power in powers
                from retention in options.Retentions.Prepend(1)
                from objective in Enum.GetValues<Objective>()
                select TaskOf(power, retention, objective)
            ).Distinct(),
        ];
        var solved = new Dictionary<RetentionTask, RetentionResult>();
        await foreach (
            RetentionResult result in context.MapAsync(RetentionTask.Kind, model, tasks).ConfigureAwait(false)
        )
        {
            solved.Add(tasks[solved.Count], result);
            context.Report("solving", solved.Count, tasks.Length);
        }

        TotalCosts? Costs(double power, double retention) =>
            solved.TryGetValue(TaskOf(power, retention, Objective.UserEquilibrium), out RetentionResult? selfish)
            && solved.TryGetValue(TaskOf(power, retention, Objective.SystemOptimum), out RetentionResult? optimal)
                ? new TotalCosts(selfish.TotalCost, optimal.TotalCost)
                : null;
        ImmutableArray<RobustnessRow> rows =
        [
            .. from power in powers
            from retention in options.Retentions
            let degraded = Costs(power, retention)
            where degraded is not null
            select new RobustnessRow(
                options.Powers is null ? CommonPower(model.Network) : power,
                retention,
                Costs(power, 1)!.Value,
                degraded.Value
            ),
        ];

        var warnings = new List<string>();
        if (solved.Count < tasks.Length)
        {
            warnings.Add(
                $"the time limit ended the run after {rows.Length} of {powers.Count * options.Retentions.Count} rows"
            );
        }

        if (solved.Values.Count(result => !result.Converged) is > 0 and int stalled)
            warnings.Add(CommonWarnings.Stalled(stalled));
        ResultStatus status = warnings.Count == 0 ? ResultStatus.Converged : ResultStatus.Limit;
        if (solved.Values.Any(result => result.CutOffDemand > 0))
            warnings.Add("some trips have no route even at full capacity, and add no travel time");
        return new RobustnessResult(status, rows, [.. warnings]);
    }

    private static double? CommonPower(Network network) =>
        network
            .Links.Where(link => link.Delay.DelayAtCapacity > 0)
            .Select(link => link.Delay.Power)
            .Distinct()
            .ToArray()
            is [double power]
            ? power
            : null;
}
