using System.Text.Json.Nodes;
using NetResilience.Cli.Jobs;
using NetResilience.Cli.Terminal;
using NetResilience.Formats;
using NetResilience.Networks;

namespace NetResilience.Cli.Campaigns;

/// <summary>The job folders of a campaign. A job is known by its id, so an edit or a changed input gets a new folder and loses none.</summary>
internal sealed class CampaignFolder
{
    private const string JobsName = "jobs";
    private const int IdDigits = 12;

    private readonly List<(string Folder, JobRecord Record)> _stored = [];
    private readonly Dictionary<string, string> _folderOfId = [];

    public CampaignFolder(string root)
    {
        Root = root;
        string jobs = PathOf(JobsName);
        foreach (
            string folder in Directory.Exists(jobs)
                ? Directory.GetDirectories(jobs, "*", new EnumerationOptions()).Order(StringComparer.Ordinal).ToArray()
                : []
        )
        {
            if (ReadRecord(folder) is not { } record)
                continue;
            _stored.Add(($"{JobsName}/{Path.GetFileName(folder)}", record));
            _folderOfId.TryAdd(record.Id, _stored[^1].Folder);
        }
    }

    public string Root { get; }

    public string PathOf(string folder) => Path.Combine(Root, folder);

    /// <summary>How a job stands on disk now.</summary>
    /// <param name="afresh">Takes no notice of what an earlier run did.</param>
    public JobStanding StandingOf(CampaignJob job, bool afresh = false)
    {
        string folder = _folderOfId.GetValueOrDefault(job.Record.Id) ?? $"{JobsName}/{job.Record.FolderName(IdDigits)}",
            path = PathOf(folder);
        if (afresh || ReadRecord(path) is not { } record || record.Id != job.Record.Id)
            return new JobStanding(folder, JobState.Pending);
        return
            record.Outputs.All(name => File.Exists(Path.Combine(path, name)))
            && StoredResult.Read(path) is { } result
            && !GetsMoreTime(result, job)
            ? new JobStanding(folder, JobState.Finished, JobAnswer.Of(path, result.Fields))
            : new JobStanding(folder, JobState.Unfinished);
    }

    /// <summary>The folders of jobs that the campaign no longer has.</summary>
    public List<(string Folder, JobRecord Record)> Earlier(IEnumerable<CampaignJob> jobs) =>
        [.. _stored.ExceptBy(jobs.Select(job => job.Record.Id), stored => stored.Record.Id)];

    public void TellOfChangedInputs(IReadOnlyList<CampaignJob> jobs)
    {
        ILookup<string, JobRecord> earlier = Earlier(jobs)
            .ToLookup(stored => stored.Record.CommandLine(), stored => stored.Record);
        IEnumerable<InputFile> ChangedFor(JobRecord job) =>
            earlier[job.CommandLine()].Any()
                ? job.Inputs.Where(input =>
                    earlier[job.CommandLine()].Any(before => before.Inputs.All(read => read.Sha256 != input.Sha256))
                )
                : [];
        foreach (
            (string path, int count) in jobs.Where(job => !_folderOfId.ContainsKey(job.Record.Id))
                .SelectMany(job => ChangedFor(job.Record))
                .CountBy(input => input.Path)
        )
        {
            Messages.Note(
                $"{path} has changed, so {count} of the jobs must be solved again; their earlier results are kept"
            );
        }
    }

    // A job that used up its time is done, or each rerun would give it that time again.
    private static bool GetsMoreTime(StoredResult result, CampaignJob job) =>
        result.StoppedEarly
        && (result.Fields["run"] as JsonObject)?["time_limit"] is JsonValue limit
        && limit.TryGetValue(out double seconds)
        && !(job.TimeLimit?.TotalSeconds <= seconds);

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
}
