using NetResilience.Analyses;
using NetResilience.Jobs.Inputs;
using NetResilience.Jobs.Running;
using NetResilience.Networks;
using NetResilience.Reports.Output;

namespace NetResilience.Jobs;

/// <summary>
/// Runs jobs, in this process or on a cluster. It changes nothing process-wide, and may run several jobs at once.
/// </summary>
/// <param name="registry">Null for <see cref="AnalysisRegistry.Standard"/>.</param>
/// <param name="listener">Null to hear nothing. Warnings are in each result too.</param>
public sealed class JobRunner(AnalysisRegistry? registry = null, JobListener? listener = null)
{
    public AnalysisRegistry Registry { get; } = registry ?? AnalysisRegistry.Standard;

    internal JobListener Listener { get; } = listener ?? new JobListener();

    internal NetworkSource Networks { get; } = new(listener ?? new JobListener());

    /// <summary>Reads and checks all of a job's input, and solves nothing.</summary>
    /// <exception cref="InputException">
    /// The job or a file is faulty. It names the field, where there is one.
    /// </exception>
    public void Check(JobSpec job, CancellationToken cancellation = default) => Warn(Read(job, cancellation));

    /// <summary>Solves a job, and writes no file. The settings' folder must be null.</summary>
    /// <exception cref="InputException">See <see cref="Check"/>.</exception>
    public async Task<JobResult> SolveAsync(
        JobSpec job,
        RunSettings? settings = null,
        CancellationToken cancellation = default
    )
    {
        if (settings is { Folder: not null } or { Overwrite: true })
            throw new ArgumentException($"This writes no folder; use {nameof(RunAsync)}.", nameof(settings));
        PreparedJob prepared = Read(job, cancellation);
        prepared.RefuseEndless(settings?.TimeLimit);
        Warn(prepared);
        return await Execution(prepared, settings ?? new RunSettings()).RunAloneAsync(folder: null, cancellation);
    }

    /// <summary>Solves a job and writes its output folder, from which it can be resumed if it is stopped.</summary>
    /// <exception cref="InputException">See <see cref="Check"/>; or the folder cannot be used.</exception>
    public async Task<JobResult> RunAsync(
        JobSpec job,
        RunSettings? settings = null,
        CancellationToken cancellation = default
    )
    {
        settings ??= new RunSettings();
        RefuseToReplaceDocument(job, settings);
        return await RunInFolderAsync(Read(job, cancellation), settings, cancellation);
    }

    /// <summary>Goes on with the job in a folder. A finished one is not solved again.</summary>
    /// <param name="settings">Its folder plays no part.</param>
    /// <exception cref="InputException">The folder holds no job, or an input has changed.</exception>
    public async Task<JobResult> ResumeAsync(
        string folder,
        RunSettings? settings = null,
        CancellationToken cancellation = default
    )
    {
        JobRecord stored = JobRecord.Read(folder)
            ?? throw new InputException(folder, null, $"no job is here: there is no {JobRecord.FileName}");
        if (FinishedResult(folder) is { } finished)
            return finished;
        if (Registry.Find(stored.Command) is null)
        {
            string path = Path.Combine(folder, JobRecord.FileName);
            throw new InputException(path, null, $"this release has no analysis '{stored.Command}'");
        }

        PreparedJob prepared = Read(stored.ToSpec(Registry), cancellation);
        stored.RefuseChanges(prepared.Record);
        settings = (settings ?? new RunSettings()) with { Folder = folder, Overwrite = false };
        return await RunInFolderAsync(prepared, settings, cancellation);
    }

    /// <summary>Draws a folder's report and charts again, without its inputs, and returns the page's path.</summary>
    /// <exception cref="InputException">The folder holds no finished job, or cannot be written.</exception>
    public static string Redraw(string folder)
    {
        IReadOnlyList<OutputFile> files = ResultFiles.Redraw(folder);
        foreach (OutputFile file in files)
            Disk.WriteWhole(folder, file);
        return Path.Combine(folder, files[^1].Name);
    }

    internal PreparedJob Read(JobSpec job, CancellationToken cancellation) =>
        new JobReader(Registry, Networks).Read(job, cancellation);

    internal JobExecution Execution(PreparedJob job, RunSettings settings) =>
        new(job, settings, Registry.Catalog, Listener);

    private static void RefuseToReplaceDocument(JobSpec job, RunSettings settings)
    {
        if (job.Lines is not { } document || settings.Folder is not { } folder)
            return;
        if (Path.GetFullPath(document.Path) != Path.GetFullPath(Path.Combine(folder, JobRecord.FileName)))
            return;

        const string Cause = "the folder's own record would replace this document; rename it, or choose another `out`";
        throw new InputException(document.Path, null, FieldText.Marked(Cause));
    }

    private static JobResult? FinishedResult(string folder)
    {
        if (File.Exists(Path.Combine(folder, OutputFolder.JournalName)))
            return null;
        if (StoredResult.Read(folder) is not { Status: not ResultStatus.Limit } result)
            return null;
        return new JobResult(result.Status, StoredReport.ReadHeadline(folder) ?? "", result.Text) { Folder = folder };
    }

    private async Task<JobResult> RunInFolderAsync(
        PreparedJob job,
        RunSettings settings,
        CancellationToken cancellation
    )
    {
        job.RefuseEndless(settings.TimeLimit);
        Warn(job);
        using var folder = OutputFolder.Claim(job.Record, settings);
        return await Execution(job, settings).RunAloneAsync(folder, cancellation);
    }

    private void Warn(PreparedJob job) => Listener.WarnOf(job.InputWarnings);
}
