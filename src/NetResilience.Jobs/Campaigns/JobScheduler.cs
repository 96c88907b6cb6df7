using System.Runtime.ExceptionServices;
using NetResilience.Cluster;

namespace NetResilience.Jobs.Campaigns;

/// <summary>Runs one job on its share of a pool, until it ends or is stopped.</summary>
internal delegate Task ScheduledJob(WorkShare share, CancellationToken stop);

/// <summary>
/// Starts jobs in order on one pool, the next whenever the running ones leave threads idle. So a job of
/// many tasks soon runs alone, small ones run side by side, and few networks are in memory at a time.
/// </summary>
/// <param name="tasksPerThread">How many open tasks keep a thread busy.</param>
internal sealed class JobScheduler(ActorWorkPool pool, int tasksPerThread, int mostJobs)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly List<(Task Job, WorkShare Share)> _running = [];

    /// <summary>A job that throws stops them all, and its exception is thrown once they have ended.</summary>
    public async Task RunAsync(IEnumerable<ScheduledJob> jobs, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var waiting = new Queue<ScheduledJob>(jobs);
        bool MayStartMore() => waiting.Count > 0 && !stop.IsCancellationRequested;

        Exception? fatal = null;
        while (_running.Count > 0 || MayStartMore())
        {
            while (MayStartMore() && HasRoom())
                Start(waiting.Dequeue(), stop.Token);
            await Task.WhenAny([
                .. _running.Select(running => running.Job),
                Task.Delay(PollInterval, CancellationToken.None),
            ]);
            Exception? fault = RemoveEndedJobs();
            fatal ??= fault;
            if (fatal is not null)
                await stop.CancelAsync();
        }

        if (fatal is not null)
            ExceptionDispatchInfo.Throw(fatal);
        cancellation.ThrowIfCancellationRequested();
    }

    // A job begins by reading its input, which must not take a thread from the actors.
    private void Start(ScheduledJob job, CancellationToken stop)
    {
        var share = new WorkShare(pool);
        Task<Task> started = Task.Factory.StartNew(
            () => job(share, stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        _running.Add((started.Unwrap(), share));
    }

    // Returns the exception of the first that threw.
    private Exception? RemoveEndedJobs()
    {
        Exception? fault = null;
        foreach ((Task Job, WorkShare Share) ended in _running.FindAll(running => running.Job.IsCompleted))
        {
            _running.Remove(ended);
            fault ??= ended.Job.Exception?.InnerException;
        }

        return fault;
    }

    private bool HasRoom()
    {
        if (_running.Count == 0)
            return true;

        // A job without an open task is reading, folding or writing in this process, and counts as one task.
        int openTasks = _running.Sum(running => Math.Max(running.Share.OpenTasks, 1));
        int jobsWorkingHere = _running.Count(running => running.Share.OpenTasks == 0);
        return _running.Count < mostJobs
            && openTasks < tasksPerThread * pool.Threads
            && jobsWorkingHere < Environment.ProcessorCount
            && Environment.WorkingSet < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
    }
}
