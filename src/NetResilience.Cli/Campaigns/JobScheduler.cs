using System.Runtime.ExceptionServices;
using NetResilience.Cluster;

namespace NetResilience.Cli.Campaigns;

/// <summary>
/// Starts jobs in order on one pool, the next whenever the running ones leave threads idle. So a job of
/// many tasks soon runs alone, small ones run side by side, and few networks are in memory at a time.
/// </summary>
/// <param name="tasksPerThread">How many open tasks keep a thread busy.</param>
internal sealed class JobScheduler(ActorWorkPool pool, int tasksPerThread, int mostJobs)
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(20);

    private readonly List<(Task Job, WorkShare Share)> _running = [];

    /// <summary>A job that throws stops them all, and its exception is thrown once they have ended.</summary>
    public async Task RunAsync(
        IEnumerable<Func<WorkShare, CancellationToken, Task>> jobs,
        CancellationToken interruption
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        var waiting = new Queue<Func<WorkShare, CancellationToken, Task>>(jobs);
        Exception? fatal = null;
        do
        {
            while (!stop.IsCancellationRequested && waiting.Count > 0 && HasRoom())
            {
                // A job begins by reading its input, which must not take a thread from the actors.
                (Func<WorkShare, CancellationToken, Task> job, var share) = (waiting.Dequeue(), new WorkShare(pool));
                _running.Add(
                    (
                        Task.Factory.StartNew(
                                () => job(share, stop.Token),
                                CancellationToken.None,
                                TaskCreationOptions.LongRunning,
                                TaskScheduler.Default
                            )
                            .Unwrap(),
                        share
                    )
                );
            }

            await Task.WhenAny([
                .. _running.Select(running => running.Job),
                Task.Delay(LookInterval, CancellationToken.None),
            ]);
            foreach ((Task Job, WorkShare Share) ended in _running.FindAll(running => running.Job.IsCompleted))
            {
                _running.Remove(ended);
                fatal ??= ended.Job.Exception?.InnerException;
            }

            if (fatal is not null)
                await stop.CancelAsync();
        } while (_running.Count > 0 || (waiting.Count > 0 && !stop.IsCancellationRequested));

        if (fatal is not null)
            ExceptionDispatchInfo.Throw(fatal);
        interruption.ThrowIfCancellationRequested();
    }

    // A job without an open task is reading, folding or writing in this process, and counts as one.
    private bool HasRoom() =>
        _running.Count == 0
        || (
            _running.Count < mostJobs
            && _running.Sum(running => Math.Max(running.Share.OpenTasks, 1)) < tasksPerThread * pool.Threads
            && _running.Count(running => running.Share.OpenTasks == 0) < Environment.ProcessorCount
            && Environment.WorkingSet < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2
        );
}
