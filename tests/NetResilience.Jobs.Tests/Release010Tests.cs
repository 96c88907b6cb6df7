using System.Text.Json.Nodes;
using NetResilience.Jobs.Campaigns;
using NetResilience.Networks;
using NetResilience.Studies;

namespace NetResilience.Jobs.Tests;

/// <summary>What release 0.1.0 stored opens whole. <c>tests/fixtures/record.sh</c> had that release write it.</summary>
public sealed class Release010Tests : IDisposable
{
    private const string Release = "0.1.0";

    // Where a jam hides other OD pairs, a solve now goes on past the gap at which that release stopped.
    private const double JamTolerance = 1e-9;

    private static readonly AnalysisRegistry Registry = AnalysisRegistry.Standard.With(new StudyDefinition());

    // It counts effort, and GRASP now tries more closures.
    private static readonly string[] CorrectedFields = ["sets_solved"];

    private readonly TempFolder _folder = new();
    private readonly RecordingListener _listener = new();

    public static TheoryData<string> FinishedJobs =>
        [
            "assign",
            "calibrate",
            "evaluate",
            "expand",
            "fortify",
            "interdict",
            "pipeline",
            "protect",
            "rank",
            "restore",
            "restore-sweep",
            "robustness",
            "study",
        ];

    private JobRunner Runner => new(Registry, _listener);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(FinishedJobs))]
    public async Task A_finished_job_is_not_solved_again(string analysis)
    {
        string folder = ReleaseFixtures.Copy(Release, $"finished/{analysis}", _folder);
        Directory.Delete(_folder["inputs"], recursive: true);
        Dictionary<string, string> before = Contents(folder);

        JobResult result = await Runner.ResumeAsync(folder);

        Assert.Null(result.Report);
        Assert.Equal(before["result.json"], result.Json);
        Assert.Equal((string?)JsonNode.Parse(before["report.json"])!["headline"], result.Headline);
        Assert.Equal(before, Contents(folder));
    }

    [Theory]
    [MemberData(nameof(FinishedJobs))]
    public void A_finished_job_is_drawn_again(string analysis)
    {
        string folder = ReleaseFixtures.Copy(Release, $"finished/{analysis}", _folder);
        Dictionary<string, string> before = Contents(folder);
        foreach (string drawn in before.Keys.Where(name => Path.GetExtension(name) is ".html" or ".svg"))
            File.Delete(Path.Combine(folder, drawn));

        JobRunner.Redraw(folder);

        Assert.Equal(before, Contents(folder));
    }

    [Theory]
    [MemberData(nameof(FinishedJobs))]
    public async Task A_job_that_lost_its_result_gives_the_same_figures_again(string analysis)
    {
        string folder = ReleaseFixtures.Copy(Release, $"finished/{analysis}", _folder);
        Dictionary<string, string> before = Contents(folder);
        File.Delete(Path.Combine(folder, "result.json"));

        JobResult result = await Runner.ResumeAsync(folder);

        Assert.NotNull(result.Report);
        Dictionary<string, string> after = Contents(folder);
        Assert.Empty(
            ResultText.Differences(before["result.json"], after["result.json"], tolerance: 0).Except(CorrectedFields)
        );
        Assert.Equal(
            RunFieldsOf(before["result.json"]),
            RunFieldsOf(after["result.json"]).Except(["dialect", "assumptions"])
        );
        Assert.Equal(before.Keys.Order(), after.Keys.Order());

        // A table may have gained columns, at its end.
        Assert.All(before.Keys.Where(name => Path.GetExtension(name) is ".csv" or ".geojson"), name =>
            Assert.Equal(before[name].Split('\n'), after[name].Split('\n'), (earlier, now) =>
                now == earlier || now.StartsWith($"{earlier.TrimEnd('\r')},", StringComparison.Ordinal)
            )
        );

        // A program that read job.json still finds each of its members.
        JsonObject record = JsonNode.Parse(after["job.json"])!.AsObject();
        Assert.All(JsonNode.Parse(before["job.json"])!.AsObject(), member =>
            Assert.True(JsonNode.DeepEquals(member.Value, record[member.Key]) || member.Key == "id", member.Key)
        );
    }

    [Theory]
    [InlineData("expand")]
    [InlineData("interdict")]
    [InlineData("protect")]
    [InlineData("restore-sweep")]
    [Trait("Tier", "Slow")]
    public async Task A_stopped_job_goes_on_from_its_journal_to_the_same_result(string analysis)
    {
        string folder = ReleaseFixtures.Copy(Release, $"stopped/{analysis}", _folder);
        string expected = await File.ReadAllTextAsync(
            Path.Combine(ReleaseFixtures.PathOf(Release), "stopped", $"{analysis}.expected.json")
        );

        JobResult result = await Runner.ResumeAsync(folder);

        Assert.Empty(ResultText.Differences(expected, result.Json, JamTolerance).Except(CorrectedFields));
        long replayed = (long)result.Fields["run"]!["tasks_from_journal"]!;
        string note = Assert.Single(_listener.Notes);
        long kept = long.Parse(note.Split(' ')[3], provider: null);
        Assert.True(replayed >= kept && kept > 0, $"{note}, of which {replayed} were used");
        Assert.Contains("solved by another version", Assert.Single(_listener.Warnings));
        Assert.False(File.Exists(Path.Combine(folder, "journal.db")));
    }

    [Fact]
    public async Task A_stopped_job_whose_input_has_changed_is_refused()
    {
        string folder = ReleaseFixtures.Copy(Release, "stopped/protect", _folder);
        await File.AppendAllTextAsync(_folder["inputs/storms.csv"], "\n");
        InputException refusal = await Assert.ThrowsAsync<InputException>(() => Runner.ResumeAsync(folder));
        Assert.Contains("storms.csv: this input has changed", refusal.Message);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_half_done_campaign_solves_only_what_is_left()
    {
        string folder = ReleaseFixtures.Copy(Release, "campaign", _folder);
        var campaign = Campaign.Read(_folder["inputs/campaign.toml"], Runner);
        CampaignSummary before = campaign.List();
        Assert.Equal("7 jobs: 5 finished, 1 unfinished, 1 pending.", before.Tally);
        string[] finished = [.. before.Jobs.Where(job => job.State == JobState.Finished).Select(job => job.Folder)];
        Dictionary<string, string>[] kept = [.. finished.Select(job => Contents(Path.Combine(folder, job)))];

        CampaignSummary after = await campaign.RunAsync();

        string expected = await File.ReadAllTextAsync(
            Path.Combine(ReleaseFixtures.PathOf(Release), "campaign.expected.json")
        );
        Assert.Equal(expected, after.ToJson());
        Assert.Equal(kept, finished.Select(job => Contents(Path.Combine(folder, job))));
        Assert.Contains(_listener.Notes, note => note.Contains("going on from", StringComparison.Ordinal));
    }

    private static Dictionary<string, string> Contents(string folder) =>
        Directory.GetFiles(folder).ToDictionary(file => Path.GetFileName(file), File.ReadAllText);

    private static IEnumerable<string> RunFieldsOf(string result) =>
        JsonNode.Parse(result)!["run"]!.AsObject().Select(field => field.Key);
}
