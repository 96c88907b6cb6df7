using System.Diagnostics;
using System.Runtime.CompilerServices;
using NetResilience.Networks;

namespace NetResilience.Analyses.Work;

/// <summary>How far a stage of an analysis has come.</summary>
public readonly record struct StageProgress(string Stage, double Done, double Total);

/// <summary>What an analysis runs on, and how it is watched and stopped.</summary>
public sealed record AnalysisContext(IWorkPool Pool)
{
    private const double OvertimeShare = 0.05;

    // Loading and compiling take most of a shorter limit, which would then leave a small job without any result.
    private static readonly TimeSpan ShortestWithOvertime = TimeSpan.FromSeconds(2);

    private readonly CancellationToken _timeLimit;

    public IProgress<StageProgress>? Progress { get; init; }

    /// <summary>Abandons the analysis, which then throws <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// Fires when time is up. The analysis then returns the best that it has, as <see cref="ResultStatus.Limit"/>.
    /// </summary>
    /// <remarks>Prefer <see cref="WithTimeLimit"/>: a bare token cannot tell one long solve when to stop.</remarks>
    public CancellationToken TimeLimit
    {
        get => _timeLimit;
        init
        {
            _timeLimit = value;
            Deadline = null;
            OvertimeDeadline = null;
        }
    }

    /// <summary>What remains of the limit of <see cref="WithTimeLimit"/>, never below zero; null without one.</summary>
    public TimeSpan? TimeLeft =>
        Deadline is { } deadline ? TimeSpan.FromTicks(Math.Max((deadline - Clock).Ticks, 0)) : null;

    public bool TimeIsUp => TimeLimit.IsCancellationRequested;

    /// <summary>True if a time limit may end the analysis.</summary>
    internal bool IsTimed => TimeLimit.CanBeCanceled;

    private static TimeSpan Clock => Stopwatch.GetElapsedTime(0);

    private TimeSpan? Deadline { get; init; }

    private TimeSpan? OvertimeDeadline { get; init; }

    /// <summary>This context with a time limit that starts now. An earlier limit still holds; null adds none.</summary>
    /// <remarks>An analysis that has no result at all by then throws <see cref="NoResultInTimeException"/>.</remarks>
    public AnalysisContext WithTimeLimit(TimeSpan? limit)
    {
        if (limit is not { } allowed || TimeLeft <= allowed)
            return this;

        TimeSpan withOvertime = allowed * (1 + OvertimeShare);
        if (withOvertime < ShortestWithOvertime)
            withOvertime = ShortestWithOvertime;
        return EndingIn(allowed, Clock + withOvertime);
    }

    public void Report(string stage, double done, double total) =>
        Progress?.Report(new StageProgress(stage, done, total));

    /// <summary>Runs one task to its end, whatever the time limit.</summary>
    public Task<TResult> RunAsync<TTask, TResult>(TaskKind<TTask, TResult> kind, TrafficModel model, TTask task) =>
        kind.RunAsync(Pool, model, task, Cancellation);

    /// <summary>
    /// Runs tasks side by side and yields their results in task order; it ends early once time is up.
    /// Only a window of <paramref name="tasks"/> is drawn at a time, so there may be millions. That
    /// window varies with the pool: a task must not depend on a result of the same call.
    /// </summary>
    public async IAsyncEnumerable<TResult> MapAsync<TTask, TResult>(
        TaskKind<TTask, TResult> kind,
        TrafficModel model,
        IEnumerable<TTask> tasks,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        using var round = CancellationTokenSource.CreateLinkedTokenSource(Cancellation, TimeLimit, cancellation);
        using IEnumerator<TTask> remaining = tasks.GetEnumerator();
        var running = new Queue<Task<TResult>>();
        try
        {
            while (!round.IsCancellationRequested)
            {
                while (running.Count < Pool.Window && remaining.MoveNext())
                    running.Enqueue(kind.RunAsync(Pool, model, remaining.Current, round.Token));
                if (running.Count == 0)
                    break;
                Task<TResult> next = running.Dequeue();

                // Waits without throwing: a task that the time limit cancels only ends the round.
                await ((Task)next.WaitAsync(round.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (!round.IsCancellationRequested)
                    yield return await next.ConfigureAwait(false);
            }

            Cancellation.ThrowIfCancellationRequested();
            cancellation.ThrowIfCancellationRequested();
        }
        finally
        {
            await round.CancelAsync().ConfigureAwait(false);
        }
    }

    /// <summary>For a stage that may take only this share of the time that is left.</summary>
    internal AnalysisContext WithShareOfTime(double share) =>
        TimeLeft is { } left ? EndingIn(left * share, OvertimeDeadline) : this;

    /// <summary>For a search that must leave this much time to value what it finds.</summary>
    /// <param name="mostShare">
    /// Of the time that is left. A first timing includes compiling, and may be far too long.
    /// </param>
    internal AnalysisContext WithReserve(TimeSpan reserve, double mostShare = 1) =>
        TimeLeft is { } left
            ? EndingIn(reserve < left * mostShare ? left - reserve : left * (1 - mostShare), OvertimeDeadline)
            : this;

    /// <summary>
    /// For the work that a result needs even once time is up. It may run a twentieth past the limit. A bare
    /// <see cref="TimeLimit"/> has no length, so that work is then untimed.
    /// </summary>
    internal AnalysisContext WithOvertime() =>
        OvertimeDeadline is { } end ? this.Untimed().EndingIn(end - Clock, end) : this.Untimed();

    /// <summary>True if a journal has the task's result from an earlier run.</summary>
    internal bool IsStored<TTask, TResult>(TaskKind<TTask, TResult> kind, TrafficModel model, TTask task) =>
        Pool.IsStored(kind.ItemOf(model, task));

    private AnalysisContext EndingIn(TimeSpan allowed, TimeSpan? overtimeDeadline)
    {
        // The source is not disposed, since copies of the context may outlive any scope. Its timer ends by firing.
        var timer = CancellationTokenSource.CreateLinkedTokenSource(TimeLimit);
        if (allowed.TotalMilliseconds < 1)
            timer.Cancel();
        else
            timer.CancelAfter(allowed);
        return this with { TimeLimit = timer.Token, Deadline = Clock + allowed, OvertimeDeadline = overtimeDeadline };
    }
}
