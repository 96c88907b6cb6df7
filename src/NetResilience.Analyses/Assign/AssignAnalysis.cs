using System.Collections.Immutable;
using System.ComponentModel;
using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Assign;

public sealed record AssignOptions
{
    public Objective Objective { get; init; }

    public double Gap { get; init; } = StoppingRule.DefaultGap;

    public IReadOnlyList<int> ClosedLinks { get; init; } = [];

    /// <summary>
    /// β of the exponential demand function around the undamaged user equilibrium; zero for fixed demand.
    /// </summary>
    public double Elasticity { get; init; }

    public double? UnservedCost { get; init; }

    /// <summary>Kept for older callers. Use <see cref="AnalysisContext.WithTimeLimit"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public TimeSpan? TimeLimit { get; init; }
}

/// <summary>An equilibrium, with the flow and the capacity of each link.</summary>
[MemoryPackable]
public sealed partial record AssignResult(
    SolveSummary Summary,
    ImmutableArray<double> Flows,
    ImmutableArray<double> Capacities
)
{
    [MemoryPackIgnore]
    public ResultStatus Status =>
        Summary.StopReason == StopReason.Converged ? ResultStatus.Converged : ResultStatus.Limit;
}

/// <summary>One equilibrium, solved on a work pool.</summary>
public static class AssignAnalysis
{
    public static Task<AssignResult> RunAsync(TrafficModel model, AssignOptions options, AnalysisContext context)
    {
        double[] capacities = model.Network.Capacities();
        foreach (int link in options.ClosedLinks)
            capacities[link] = 0;
        var settings = new SolveSettings(
            options.Gap,
            options.UnservedCost ?? double.PositiveInfinity,
            options.Objective
        );
        TimeSpan? timeLeft = context.WithTimeLimit(options.TimeLimit).TimeLeft;
        double seconds = timeLeft?.TotalSeconds ?? double.PositiveInfinity;
        var task = new AssignTask(settings, capacities, FromBaseline: false, options.Elasticity, seconds);
        context.Report("solving", 0, 1);
        return context.RunAsync(AssignTask.Kind, model, task);
    }
}
