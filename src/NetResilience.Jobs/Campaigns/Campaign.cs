using NetResilience.Formats;
using NetResilience.Jobs.Running;
using NetResilience.Networks;

namespace NetResilience.Jobs.Campaigns;

/// <summary>A campaign file that has passed its check: analyses × networks × options × seeds.</summary>
public sealed class Campaign
{
    private readonly JobRunner _runner;
    private readonly IReadOnlyList<CampaignJob> _jobs;
    private readonly string _usualFolder;

    private Campaign(JobRunner runner, IReadOnlyList<CampaignJob> jobs, string title, string usualFolder)
    {
        _runner = runner;
        _jobs = jobs;
        _usualFolder = usualFolder;
        Title = title;
    }

    public string Title { get; }

    /// <summary>Reads a TOML file, and checks every job's input. Relative paths start from the file's folder.</summary>
    /// <param name="runner">Gives the analyses, and hears the news. Null for the standard ones.</param>
    /// <param name="threads">The most inputs to read at once; null for one a core.</param>
    /// <exception cref="InputException">The file cannot be read, is not TOML, or is from a later release.</exception>
    /// <exception cref="CampaignException">It has faults, all of which are listed.</exception>
    public static Campaign Read(
        string path,
        JobRunner? runner = null,
        int? threads = null,
        CancellationToken cancellation = default
    )
    {
        runner ??= new JobRunner();
        var faults = new FaultList(path);
        var log = new InputLog();
        var file = new CampaignFile(path, log, faults);
        foreach (string warning in log.Warnings)
            runner.Listener.OnWarning(warning);

        string directory = Path.GetDirectoryName(Path.GetFullPath(path))!;
        List<MatrixCell> cells = new JobMatrix(runner.Registry, directory, faults).Expand(file.Blocks);
        var check = new CampaignCheck(runner, faults, threads ?? Environment.ProcessorCount, cancellation);
        List<CampaignJob> jobs = check.Check(cells);
        if (faults.Count > 0)
            throw new CampaignException([.. faults.Messages.Select(fault => fault.Spell(runner.Listener.Spell))]);

        string name = Path.GetFileNameWithoutExtension(path) is { Length: > 0 } stem ? stem : "campaign";
        string folder = Path.GetFullPath(file.Out ?? Path.Combine(RunSettings.ResultsFolder, name), directory);
        return new Campaign(runner, jobs, file.Title ?? name, folder);
    }

    /// <summary>How each job stands on disk. It runs and writes nothing.</summary>
    /// <param name="folder">The output folder; null for the one that the file names or implies.</param>
    public CampaignSummary List(string? folder = null) =>
        new CampaignRunner(_runner, Title, _jobs, SettingsIn(new RunSettings { Folder = folder })).Summary();

    /// <summary>
    /// Runs the jobs that are not finished. One that fails is noted in the summary, and the rest go on.
    /// </summary>
    /// <param name="settings">Its time limit must be null: each job's is in the file.</param>
    /// <param name="mostJobs">The most jobs at a time.</param>
    /// <exception cref="InputException">The output folder cannot be used.</exception>
    public async Task<CampaignSummary> RunAsync(
        RunSettings? settings = null,
        int mostJobs = int.MaxValue,
        CancellationToken cancellation = default
    )
    {
        if (settings?.TimeLimit is not null)
            throw new ArgumentException("A campaign's time limits are in its file.", nameof(settings));
        settings = SettingsIn(settings ?? new RunSettings());
        using IDisposable folderLock = Disk.Lock(settings.Folder!);
        if (!settings.Overwrite)
            SummaryFiles.RefuseForeign(settings.Folder!);
        var runner = new CampaignRunner(_runner, Title, _jobs, settings);
        await runner.RunAsync(mostJobs, cancellation);
        return runner.Summary();
    }

    private RunSettings SettingsIn(RunSettings settings) =>
        settings with
        {
            Folder = Path.GetFullPath(settings.Folder ?? _usualFolder),
        };
}

/// <summary>A campaign file has faults.</summary>
public sealed class CampaignException(IReadOnlyList<string> faults) : Exception(string.Join('\n', faults))
{
    /// <summary>Each with its file and line, in the order of the file.</summary>
    public IReadOnlyList<string> Faults => faults;
}
