using System.Collections.Concurrent;
using System.Diagnostics;
using NetResilience.Analyses.Work;
using NetResilience.Cluster;
using NetResilience.Jobs.Running;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs.Campaigns;

/// <summary>Runs the jobs of a checked campaign that are not finished, and keeps its summary current.</summary>
internal sealed class CampaignRunner
{
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromSeconds(15);

    private readonly JobRunner _runner;
    private readonly string _title;
    private readonly IReadOnlyList<CampaignJob> _jobs;
    private readonly RunSettings _settings;
    private readonly CampaignFolder _folder;
    private readonly ConcurrentDictionary<string, CampaignEntry> _entryOfId = [];
    private readonly List<CampaignJob> _due = [];
    private readonly Lock _saving = new();
    private long _lastSaved;
    private int _ended;

    /// <param name="settings">Names the campaign's folder.</param>
    public CampaignRunner(JobRunner runner, string title, IReadOnlyList<CampaignJob> jobs, RunSettings settings)
    {
        _runner = runner;
        _title = title;
        _jobs = jobs;
        _settings = settings;
        _folder = new CampaignFolder(settings.Folder!);
        foreach (CampaignJob job in jobs.DistinctBy(job => job.Record.Id))
        {
            CampaignEntry entry = settings.Overwrite ? _folder.Pending(job) : _folder.Inspect(job);
            _entryOfId[job.Record.Id] = entry;
            if (entry.State != JobState.Finished)
                _due.Add(job);
        }

        foreach ((string path, int count) in _folder.ChangedInputs(jobs))
        {
            Listener.OnNote(
                $"{path} has changed, so {count} of the jobs must be solved again; their earlier results are kept"
            );
        }
    }

    private JobListener Listener => _runner.Listener;

    public CampaignSummary Summary()
    {
        CampaignEntry[] entries = [.. _jobs.Select(job => _entryOfId[job.Record.Id] with { Job = job })];
        return new CampaignSummary(_title, _folder.Root, entries, _folder.Earlier(_jobs));
    }

    /// <summary>
    /// Only an interruption or the loss of the cluster ends the run. A job's fault goes in the summary.
    /// </summary>
    public async Task RunAsync(int mostJobs, CancellationToken cancellation)
    {
        Listener.OnNote(
            $"{_entryOfId.Count - _due.Count} of {_entryOfId.Count} jobs are finished; {_due.Count} to run"
        );
        SaveSummary();
        if (_due.Count == 0)
            return;
        try
        {
            await RunDueJobsAsync(mostJobs, cancellation);
        }
        catch (Exception stop) when (stop is OperationCanceledException or ClusterException)
        {
            Listener.OnNote("finished jobs and tasks are kept; to go on, run the campaign again");
            throw;
        }
        finally
        {
            Listener.OnProgressEnd();
            SaveSummary();
        }
    }

    private async Task RunDueJobsAsync(int mostJobs, CancellationToken cancellation)
    {
        await using var pool = new JobPool(_settings, _runner.Registry.Catalog, Listener);
        ActorWorkPool actors = await pool.StartActorsAsync($"run {_title}", cancellation);
        Listener.OnProgress(new StageProgress("jobs", 0, _due.Count));

        // On a cluster one task waits behind each running one, while replies travel.
        var scheduler = new JobScheduler(actors, tasksPerThread: _settings.Head is null ? 1 : 2, mostJobs);
        IEnumerable<ScheduledJob> jobs = _due.Select(job => new ScheduledJob(
            (share, stop) => RunAsync(job, share, stop)
        ));
        await scheduler.RunAsync(jobs, cancellation);
        await pool.CloseAsync();
    }

    private async Task RunAsync(CampaignJob job, WorkShare share, CancellationToken stop)
    {
        CampaignEntry entry = _entryOfId[job.Record.Id] with { State = JobState.Unfinished };
        _entryOfId[job.Record.Id] = entry;
        string outcome;
        try
        {
            JobResult result = await SolveAsync(job, _folder.PathOf(entry.Folder), share, stop);
            entry = _folder.Inspect(job);
            outcome = Names.Of(result.Status);
        }
        catch (Exception fault) when (!EndsCampaign(fault, stop))
        {
            // Even a defect that one job meets must not stop the others.
            string error = (fault as InputException)?.Text.Spell(Listener.Spell) ?? fault.Message;
            entry = entry with { State = JobState.Failed, Fault = fault, Error = error };
            bool isDefect = fault is not (InputException or TaskFailedException);
            outcome = $"failed: {(isDefect ? fault.ToString().ReplaceLineEndings(" ") : error)}";
        }

        _entryOfId[job.Record.Id] = entry;
        int ended = Interlocked.Increment(ref _ended);
        Listener.OnProgress(new StageProgress("jobs", ended, _due.Count));
        Listener.OnNote($"[{ended}/{_due.Count}] {job.Cell.Label}: {outcome}");
        SaveSummary(unlessWithin: SummaryInterval);
    }

    private static bool EndsCampaign(Exception fault, CancellationToken stop) =>
        fault is ClusterException || (fault is OperationCanceledException && stop.IsCancellationRequested);

    // The input is read again, since the check kept none of it.
    private async Task<JobResult> SolveAsync(CampaignJob job, string path, WorkShare share, CancellationToken stop)
    {
        PreparedJob prepared = _runner.Read(job.Cell.ToSpec(), stop);
        job.Record.RefuseChanges(prepared.Record);
        RunSettings settings = _settings with { Folder = path, TimeLimit = job.Cell.TimeLimit };
        using var folder = OutputFolder.Claim(prepared.Record, settings);
        JobResult result = await _runner.Execution(prepared, settings).RunOnShareAsync(folder, share, stop);
        foreach (string warning in result.Report!.Warnings)
            Listener.OnWarning($"{job.Cell.Label}: {warning}");
        return result;
    }

    private void SaveSummary(TimeSpan? unlessWithin = null)
    {
        lock (_saving)
        {
            if (Stopwatch.GetElapsedTime(_lastSaved) < unlessWithin)
                return;
            foreach (OutputFile file in SummaryFiles.Of(Summary()))
                Disk.WriteWhole(_folder.Root, file);
            _lastSaved = Stopwatch.GetTimestamp();
        }
    }
}
