using System.Text.Json;
using System.Text.Json.Serialization;
using NetResilience.Reports;

namespace NetResilience.Jobs.Campaigns;

/// <summary>How every job of a campaign stands.</summary>
public sealed class CampaignSummary
{
    /// <summary>Of <c>campaign.json</c>. Rises only if a field changes its meaning.</summary>
    private const int FormatVersion = 1;

    internal CampaignSummary(
        string title,
        string folder,
        IReadOnlyList<CampaignEntry> jobs,
        IReadOnlyList<StoredJob> earlier
    )
    {
        Title = title;
        Folder = folder;
        Jobs = jobs;
        Earlier = earlier;
    }

    public string Title { get; }

    /// <summary>The campaign's output folder, as a full path.</summary>
    public string Folder { get; }

    /// <summary>In the order of the file.</summary>
    public IReadOnlyList<CampaignEntry> Jobs { get; }

    /// <summary>The folders of jobs that the campaign no longer has.</summary>
    public IReadOnlyList<string> EarlierFolders => [.. Earlier.Select(stored => stored.Folder)];

    /// <summary>Such as "12 jobs: 11 finished, 1 failed."</summary>
    public string Tally
    {
        get
        {
            IEnumerable<string> counts = Jobs.CountBy(job => job.State)
                .OrderBy(count => count.Key != JobState.Finished)
                .Select(count => $"{count.Value} {Names.Of(count.Key)}");
            return $"{Jobs.Count} {(Jobs.Count == 1 ? "job" : "jobs")}: {string.Join(", ", counts)}.";
        }
    }

    internal IReadOnlyList<StoredJob> Earlier { get; }

    /// <summary>The text of <c>campaign.json</c>.</summary>
    public string ToJson()
    {
        var document = new CampaignDocument(FormatVersion, Title, [.. Jobs.Select(Describe)], EarlierFolders);
        return JsonSerializer.Serialize(document, CampaignJson.Default.CampaignDocument) + "\n";
    }

    private static CampaignDocument.Job Describe(CampaignEntry entry) =>
        new(
            entry.Job.Record.Command,
            entry.Job.Record.Network,
            [.. entry.Job.Cell.Options.Select(option => option.Argument)],
            entry.Folder,
            Names.Of(entry.State),
            entry.Status is { } status ? Names.Of(status) : null,
            entry.Headline,
            entry.Error
        );
}

/// <summary><c>campaign.json</c>. <see cref="SummaryFiles"/> knows it by its first two members.</summary>
internal sealed record CampaignDocument(
    int FormatVersion,
    string Title,
    IReadOnlyList<CampaignDocument.Job> Jobs,
    IReadOnlyList<string> Earlier
)
{
    internal sealed record Job(
        string Analysis,
        string Network,
        IReadOnlyList<string> Options,
        string Folder,
        string State,
        string? Status,
        string? Headline,
        string? Error
    );
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n"
)]
[JsonSerializable(typeof(CampaignDocument))]
internal sealed partial class CampaignJson : JsonSerializerContext;
