using System.Text.Json.Nodes;
using NetResilience.Analyses;
using NetResilience.Formats;
using NetResilience.Jobs.Running;
using NetResilience.Networks;

namespace NetResilience.Jobs.Campaigns;

/// <summary>
/// The job folders of a campaign. A job is known by its id, so an edit or a changed input gets a new folder and loses
/// none.
/// </summary>
internal sealed class CampaignFolder
{
    private const string JobsName = "jobs";
    private const int IdDigits = 12;

    private readonly List<StoredJob> _stored = [];
    private readonly Dictionary<string, StoredJob> _byId = [];

    public CampaignFolder(string root)
    {
        Root = root;
        if (!Directory.Exists(PathOf(JobsName)))
            return;
        string[] paths = Directory.GetDirectories(PathOf(JobsName), "*", new EnumerationOptions());
        foreach (string path in paths.Order(StringComparer.Ordinal))
        {
            if (ReadRecord(path) is not { } record)
                continue;
            string folder = $"{JobsName}/{Path.GetFileName(path)}";
            _stored.Add(new StoredJob(folder, record));
            _byId.TryAdd(record.Id, _stored[^1]);
        }
    }

    public string Root { get; }

    public string PathOf(string folder) => Path.Combine(Root, folder);

    /// <summary>A job as if no run had begun it.</summary>
    public CampaignEntry Pending(CampaignJob job)
    {
        string folder = StoredFolderOf(job.Record) ?? $"{JobsName}/{job.Record.FolderName(job.Record.Id, IdDigits)}";
        return new CampaignEntry(job, folder, JobState.Pending);
    }

    /// <summary>How a job stands on disk now.</summary>
    public CampaignEntry Inspect(CampaignJob job)
    {
        CampaignEntry entry = Pending(job);
        string path = PathOf(entry.Folder);
        if (ReadRecord(path) is not { } record || !job.Record.Is(record))
            return entry;

        bool hasAllOutputs = record.Outputs.All(name => File.Exists(Path.Combine(path, name)));
        StoredResult? result = hasAllOutputs ? StoredResult.Read(path) : null;
        if (result is null || GetsMoreTime(result, job))
            return entry with { State = JobState.Unfinished };
        return entry with { State = JobState.Finished, Result = ResultRow.Of(path, result) };
    }

    /// <summary>The stored jobs that the campaign no longer has.</summary>
    public List<StoredJob> Earlier(IEnumerable<CampaignJob> jobs)
    {
        IEnumerable<StoredJob> current = jobs.SelectMany(job => StoredAs(job.Record));
        return [.. _stored.ExceptBy(current.Select(stored => stored.Record.Id), stored => stored.Record.Id)];
    }

    /// <summary>Each file whose content has changed, and how many jobs must be solved again for that.</summary>
    public IEnumerable<KeyValuePair<string, int>> ChangedInputs(IReadOnlyList<CampaignJob> jobs)
    {
        ILookup<string, JobRecord> earlier = Earlier(jobs)
            .ToLookup(stored => stored.Record.CommandLine, stored => stored.Record);

        bool HasChanged(InputFile input, JobRecord job) =>
            earlier[job.CommandLine].Any(before => before.Inputs.All(read => read.Sha256 != input.Sha256));

        return jobs.Select(job => job.Record)
            .Where(job => StoredFolderOf(job) is null)
            .SelectMany(job => job.Inputs.Where(input => HasChanged(input, job)))
            .CountBy(input => input.Path);
    }

    // A job that used up its time is done, or each rerun would give it that time again.
    private static bool GetsMoreTime(StoredResult result, CampaignJob job)
    {
        if (result.Status != ResultStatus.Limit)
            return false;
        JsonNode? limit = (result.Fields["run"] as JsonObject)?["time_limit"];
        if (limit is not JsonValue value || !value.TryGetValue(out double seconds))
            return false;
        return job.Cell.TimeLimit is not { } now || now.TotalSeconds > seconds;
    }

    // A damaged record is reported by the job that claims its folder.
    private static JobRecord? ReadRecord(string folder)
    {
        try
        {
            return JobRecord.Read(folder);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private string? StoredFolderOf(JobRecord job) => StoredAs(job).FirstOrDefault()?.Folder;

    private IEnumerable<StoredJob> StoredAs(JobRecord job)
    {
        StoredJob?[] byEitherId = [_byId.GetValueOrDefault(job.Id), _byId.GetValueOrDefault(job.IdAsWritten ?? job.Id)];
        return byEitherId.OfType<StoredJob>().Where(stored => job.Is(stored.Record));
    }
}
