using System.Text.Json.Nodes;
using NetResilience.Cli.Jobs;
using NetResilience.Reports;

namespace NetResilience.Cli.Campaigns;

/// <summary>How every job of a campaign stands, in the order of the file.</summary>
/// <param name="Earlier">The folders of jobs that the campaign no longer has.</param>
internal sealed record CampaignSummary(
    string Title,
    IReadOnlyList<(CampaignJob Job, JobStanding Standing)> Jobs,
    IReadOnlyList<(string Folder, JobRecord Record)> Earlier
)
{
    /// <summary>Of <c>campaign.json</c>. Rises only if a field changes its meaning.</summary>
    public const int FormatVersion = 1;

    /// <summary>Such as "12 jobs: 11 finished, 1 failed."</summary>
    public string Tally =>
        $"{Jobs.Count} job{(Jobs.Count == 1 ? "" : "s")}: {string.Join(", ", Jobs.CountBy(row => row.Standing.State).OrderBy(count => count.Key != JobState.Finished).Select(count => $"{count.Value} {Names.Of(count.Key)}"))}.";

    /// <summary>The result's status once there is one, and else the job's state.</summary>
    public static string StatusOf(JobStanding standing) => standing.Answer?.Status ?? Names.Of(standing.State);

    /// <summary>A row for each job. Options have a prefix, since results have fields of the same names.</summary>
    public ResultTable Table()
    {
        string[] keys =
        [
            .. Jobs.SelectMany(row => row.Job.Line.Options)
                .Select(option => option.Key)
                .Distinct()
                .Where(key => key != Setting.Seed),
        ];
        string[] first =
        [
            "analysis",
            "network",
            "seed",
            .. keys.Select(key => $"option_{key.Replace('-', '_')}"),
            "status",
        ];
        string[] last = ["headline", "error", "folder"];
        string[] fields =
        [
            .. Jobs.SelectMany(row => row.Standing.Answer?.Fields ?? [])
                .Select(field => field.Key)
                .Distinct()
                .OrderBy(name => name is "notice" or "warnings" or "solve_seconds" or "version"),
        ];
        Cell[] Row(CampaignJob job, JobStanding standing)
        {
            ILookup<string, Cell> values = (standing.Answer?.Fields ?? []).ToLookup(
                field => field.Key,
                field => field.Value
            );
            return
            [
                job.Record.Command,
                job.Record.Network,
                job.Line.ValueOf(Setting.Seed),
                .. keys.Select(key => (Cell)job.Line.ValueOf(key)),
                StatusOf(standing),
                .. fields.Select(name => values[name].FirstOrDefault()),
                standing.Answer?.Headline,
                standing.Fault?.Message,
                standing.Folder,
            ];
        }

        return new ResultTable(
            "results",
            [
                .. first,
                .. fields.Select(name => first.Contains(name) || last.Contains(name) ? $"result_{name}" : name),
                .. last,
            ],
            Jobs.Select(row => Row(row.Job, row.Standing))
        );
    }

    public string ToJson() =>
        Json.Text(
            new JsonObject
            {
                ["format_version"] = FormatVersion,
                ["title"] = Title,
                ["jobs"] = Json.List(Jobs, row => new JsonObject
                {
                    ["analysis"] = row.Job.Record.Command,
                    ["network"] = row.Job.Record.Network,
                    ["options"] = Json.List(row.Job.Line.Options, option => option.Argument),
                    ["folder"] = row.Standing.Folder,
                    ["state"] = Names.Of(row.Standing.State),
                    ["status"] = row.Standing.Answer?.Status,
                    ["headline"] = row.Standing.Answer?.Headline,
                    ["error"] = row.Standing.Fault?.Message,
                }),
                ["earlier"] = Json.List(Earlier, stored => stored.Folder),
            }
        );
}
