using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests.Campaigns;

public sealed class CampaignRunTests : IDisposable
{
    private const string Out = "work/netres-results/c";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_fault_is_told_and_nothing_runs()
    {
        _folder.Write("work/links.csv", "link_id\n99\n");
        Outcome outcome = await RunAsync(
            """
            network = "braess"
            [[jobs]]
            analysis = ["assign", "rnak"]
            [[jobs]]
            analysis = "rank"
            candidates = "links.csv"
            """
        );
        string[] errors =
        [
            .. outcome
                .Errors.Split('\n')
                .Where(line => line.StartsWith("error: work/c.toml, ", StringComparison.Ordinal)),
        ];
        Assert.Equal(2, outcome.ExitCode);
        Assert.Collection(
            errors,
            error => Assert.Contains("line 3: 'rnak'", error),
            error => Assert.Contains("line 6: links.csv, line 2", error)
        );
        Assert.False(Directory.Exists(_folder["work/netres-results"]));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_campaign_gives_the_commands_digits_and_survives_a_failure_an_edit_and_a_changed_input()
    {
        const string Campaign = """
            title = "<b>A & B</b>"
            network = "nguyen-dupuis"
            seed = [1, 2]
            [[jobs]]
            analysis = "interdict"
            candidates = "=links.csv"
            [[jobs]]
            analysis = "assign"
            """;
        _folder.Write("work/=links.csv", "link_id\n1\n2\n");
        string[] folders = Column((await RunAsync(Campaign, "--list", "--json")).Json(), "folder");
        string obstacle = _folder.Write($"{Out}/{folders[0]}/links.csv", "mine");

        Outcome first = await RunAsync(Campaign);
        Assert.Equal(2, first.ExitCode);
        Assert.Contains("3 jobs: 2 finished, 1 failed.", first.Output);
        Assert.Contains("line 3: nothing is random in 1 of the jobs", first.Errors);
        Assert.Contains("not from this job", Read("results.csv"));
        using (
            var single = new Netres(
                _folder["work"],
                ["interdict", "nguyen-dupuis", "--candidates", "=links.csv", "--seed", "2", "--json", "--out", "single"]
            )
        )
        {
            Assert.Equal(
                (await single.EndAsync()).Digits(),
                new Outcome(0, Read($"{folders[1]}/result.json"), "").Digits()
            );
        }

        File.Delete(obstacle);
        string finished = Read($"{folders[1]}/result.json");
        Outcome retried = await RunAsync(Campaign, "--json");
        Assert.Contains("2 of 3 jobs are finished; 1 to run", retried.Errors);
        Assert.Equal(["heuristic", "heuristic", "converged"], Column(retried.Json(), "status"));
        Assert.Equal((retried.Output, finished), (Read("campaign.json"), Read($"{folders[1]}/result.json")));

        List<Dictionary<string, string>> rows = PlainCsv.Read(_folder[$"{Out}/results.csv"]);
        Assert.Equal(
            [("1", "'=links.csv"), ("2", "'=links.csv"), ("", "")],
            rows.Select(row => (row["seed"], row["option_candidates"]))
        );
        Assert.Equal((double)JsonNode.Parse(finished)!["total_travel_time"]!, rows[1].Number("total_travel_time"));
        Assert.Contains("<h1>&lt;b&gt;A &amp; B&lt;/b&gt;</h1>", Read("index.html"));
        Assert.All(folders, folder => Assert.Contains($"href=\"{folder}/report.html\"", Read("index.html")));

        _folder.Write("work/=links.csv", "link_id\n1\n3\n");
        Outcome edited = await RunAsync(Campaign.Replace("[1, 2]", "[2]"), "--json");
        Assert.Contains("=links.csv has changed, so 1 of the jobs", edited.Errors);
        Assert.Contains("1 of 2 jobs are finished; 1 to run", edited.Errors);
        Assert.Equal(
            folders[..2].Order(StringComparer.Ordinal),
            edited.Json()["earlier"]!.AsArray().Select(folder => (string)folder!)
        );
        Assert.Equal(finished, Read($"{folders[1]}/result.json"));
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task Ctrl_C_keeps_the_tasks_and_a_job_that_used_up_its_time_is_done_until_it_gets_more()
    {
        const string Campaign =
            "analysis = 'interdict'\nnetwork = 'grid-4'\nclosures = 9\nno-comparison = true\nmethod = 'enumerate'\n";
        _folder.Write("work/c.toml", Campaign);
        using (var process = new Netres(_folder.Root, ["run", "work/c.toml", "--threads", "1"]))
        {
            await Eventually.True(() =>
                process.HasExited
                || Directory
                    .GetFiles(_folder.Root, "journal.db-wal", SearchOption.AllDirectories)
                    .Any(log => new FileInfo(log).Length > 40_000)
            );
            (await RunAsync(Campaign)).AssertRefused(2, "another netres process");
            process.Interrupt();
            Assert.Equal(130, (await process.EndAsync()).ExitCode);
        }

        Assert.Equal(["unfinished"], Column(JsonNode.Parse(Read("campaign.json"))!, "state"));
        Outcome resumed = await RunAsync($"{Campaign}time-limit = 0.2", "--json");
        Assert.Contains("going on from", resumed.Errors);
        Assert.Equal(["limit"], Column(resumed.Json(), "status"));
        Assert.Contains("1 job: 1 finished.", (await RunAsync($"{Campaign}time-limit = 0.2", "--list")).Output);
        Assert.Contains("1 job: 1 unfinished.", (await RunAsync($"{Campaign}time-limit = 9", "--list")).Output);
    }

    [Fact]
    public async Task A_users_own_index_is_not_replaced()
    {
        _folder.Write("work/site/index.html", "mine");
        (await RunAsync("out = 'site'\nanalysis = 'assign'\nnetwork = 'braess'")).AssertRefused(
            2,
            "index.html",
            "not from a campaign"
        );
        Assert.Equal("mine", File.ReadAllText(_folder["work/site/index.html"]));
    }

    private static string[] Column(JsonNode campaign, string field) =>
        [.. campaign["jobs"]!.AsArray().Select(job => (string)job![field]!)];

    private string Read(string name) => File.ReadAllText(_folder[$"{Out}/{name}"]);

    private Task<Outcome> RunAsync(string campaign, params string[] options)
    {
        _folder.Write("work/c.toml", campaign);
        return Netres.RunAsync(_folder, ["run", "work/c.toml", .. options]);
    }
}
