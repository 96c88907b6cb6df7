using System.Collections.Concurrent;
using System.Diagnostics;
using NetResilience.Analyses.Work;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Cluster;
using NetResilience.Networks;
using NetResilience.Reports;
using NetResilience.Reports.Output;

namespace NetResilience.Cli.Campaigns;

/// <summary>Runs the jobs of a checked campaign that are not finished, and keeps its summary current.</summary>
internal sealed class CampaignRunner
{
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromSeconds(15);

    private readonly string _title;
    private readonly IReadOnlyList<CampaignJob> _jobs;
    private readonly CampaignFolder _folder;
    private readonly RunSettings _settings;
    private readonly ConcurrentDictionary<string, JobStanding> _standings = [];
    private readonly CampaignJob[] _due;
    private readonly Lock _saving = new();
    private long _lastSaved;
    private int _ended;

    public CampaignRunner(string title, IReadOnlyList<CampaignJob> jobs, CampaignFolder folder, RunSettings settings)
    {
        (_title, _jobs, _folder, _settings) = (title, jobs, folder, settings);
        CampaignJob[] distinct = [.. jobs.DistinctBy(job => job.Record.Id)];
        foreach (CampaignJob job in distinct)
            _standings[job.Record.Id] = folder.StandingOf(job, afresh: settings.Overwrite);
        _due = [.. distinct.Where(job => _standings[job.Record.Id].State != JobState.Finished)];
        folder.TellOfChangedInputs(jobs);
    }

    public CampaignSummary Summary() =>
        new(_title, [.. _jobs.Select(job => (job, _standings[job.Record.Id]))], _folder.Earlier(_jobs));

    /// <summary>A failed job is noted in the summary. Only an interruption or the loss of the cluster ends the run.</summary>
    public async Task RunAsync(int mostJobs, CancellationToken interruption)
    {
        Messages.Note(
            $"{_standings.Count - _due.Length} of {_standings.Count} jobs are finished; {_due.Length} to run"
        );
        SaveSummary();
        if (_due.Length == 0)
            return;
        try
        {
            await using ActorWorkPool pool = await JobPool.StartActorsAsync(_settings, $"run {_title}", interruption);
            await using var progress = new ProgressBar();
            progress.Report(new StageProgress("jobs", 0, _due.Length));

            // On a cluster one task waits behind each running one, while replies travel.
            var scheduler = new JobScheduler(pool, tasksPerThread: _settings.Head is null ? 1 : 2, mostJobs);
            await scheduler.RunAsync(
                _due.Select(job =>
                    (Func<WorkShare, CancellationToken, Task>)((share, stop) => RunAsync(job, share, progress, stop))
                ),
                interruption
            );
            await JobPool.CloseActorsAsync(pool, _settings);
        }
        catch (Exception stop) when (stop is OperationCanceledException or ClusterException)
        {
            Messages.Note("finished jobs and tasks are kept; to go on, run the campaign again");
            throw;
        }
        finally
        {
            SaveSummary();
        }
    }

    private async Task RunAsync(CampaignJob job, WorkShare share, ProgressBar progress, CancellationToken stop)
    {
        JobStanding standing = _standings[job.Record.Id] = _standings[job.Record.Id] with
        {
            State = JobState.Unfinished,
        };
        string outcome;
        try
        {
            PreparedJob prepared = job.Line.Read(stop).Job;
            job.Record.RefuseChanges(prepared.Record);
            var runner = new JobRunner(
                prepared.Record,
                _settings with
                {
                    Folder = _folder.PathOf(standing.Folder),
                    TimeLimit = job.TimeLimit,
                },
                prepared.InputWarnings
            );
            Report report = await runner.RunAsync(prepared.Analysis, share, stop);
            foreach (string warning in report.Warnings)
                Messages.Warn($"{job.Line.Label}: {warning}");
            (standing, outcome) = (_folder.StandingOf(job), Names.Of(report.Status));
        }
        catch (Exception fault)
            when (fault is not ClusterException
                && !(fault is OperationCanceledException && stop.IsCancellationRequested)
            )
        {
            // Even a defect that one job meets must not cost the others their night.
            (standing, outcome) = (
                standing with
                {
                    State = JobState.Failed,
                    Fault = fault,
                },
                $"failed: {(fault is InputException or TaskFailedException ? fault.Message : fault.ToString().ReplaceLineEndings(" "))}"
            );
        }

        _standings[job.Record.Id] = standing;
        int ended = Interlocked.Increment(ref _ended);
        progress.Report(new StageProgress("jobs", ended, _due.Length));
        Messages.Note($"[{ended}/{_due.Length}] {job.Line.Label}: {outcome}");
        SaveSummary(unlessWithin: SummaryInterval);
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
