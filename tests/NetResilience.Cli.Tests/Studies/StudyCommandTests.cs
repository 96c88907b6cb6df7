using System.Text.Json.Nodes;
using NetResilience.Cli.Tests.Clusters;

namespace NetResilience.Cli.Tests.Studies;

/// <summary>
/// Public networks come from a local folder here, which is empty unless a test names one, so that nothing is
/// downloaded.
/// </summary>
public sealed class StudyCommandTests : IDisposable
{
    private const string Open = "cannot be compared";

    private readonly TempFolder _folder = new();
    private string? _data;

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_Iowa_study_runs_offline_and_claims_no_reproduction_on_the_stand_in()
    {
        JsonObject result = await QuickAsync("iowa-expansion", "heuristic");

        Assert.All(Verdicts(result), verdict => Assert.Equal(Open, verdict));
        Assert.Equal(73_800, (double)Row(result, "hours, undamaged")["published"]!);
        Approx.Equal(73530.38409, (double)Row(result, "hours, undamaged")["ours"]!, 1e-7);
        Approx.Equal(79437.37299, (double)Row(result, "hours without expansion, flood")["ours"]!, 1e-7);
        Assert.Contains("stand-in", (string?)result["notice"]);

        string page = File.ReadAllText(_folder["out/report.html"]);
        Assert.InRange(
            page.IndexOf("<canvas", StringComparison.Ordinal),
            0,
            page.IndexOf("comparison.csv", StringComparison.Ordinal)
        );
        File.Delete(_folder["out/report.html"]);
        Assert.Equal(0, (await RunAsync("report", "out")).ExitCode);
        Assert.Equal(page, File.ReadAllText(_folder["out/report.html"]));
    }

    [SkippableFact]
    public async Task The_robustness_study_finds_the_exception_that_the_slides_miss()
    {
        _data = SharedData.PathOf("data", "tntp");
        JsonObject result = await QuickAsync("sioux-falls-robustness", "converged");

        Assert.Equal(["power 1: more robust under UE"], Items(result, "differs"));
        Assert.Contains("at 0.7, 0.8, 0.9", (string?)Row(result, "power 1: more robust under UE")["why"]);
        Assert.Equal(7, (int)result["verdicts"]!["reproduces"]!);
        string page = File.ReadAllText(_folder["out/report.html"]);
        Assert.InRange(
            page.IndexOf("comparison.csv", StringComparison.Ordinal),
            0,
            page.IndexOf("<svg", StringComparison.Ordinal)
        );
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task The_interdiction_study_reproduces_the_closures_but_not_the_NRI_ranking()
    {
        _data = SharedData.PathOf("data", "tntp");
        JsonObject result = await QuickAsync("sioux-falls-interdiction", "heuristic");

        Assert.Superset(
            new HashSet<string> { "UEIM, R = 2", "IMP, place 4", "NRI, place 2", "Sioux: transitivity" },
            Items(result, "reproduces").ToHashSet()
        );
        Assert.Equal(
            ("differs", "link 37", "link 60"),
            Row(result, "NRI, place 3") is var row
                ? ((string?)row["verdict"], (string?)row["published"], (string?)row["ours"])
                : default
        );
        Assert.Equal(Open, (string?)Row(result, "Sioux-h: objective")["verdict"]);
        Approx.Equal(12144432.1, (double)Row(result, "Sioux-h: objective")["ours"]!, 1e-6);
    }

    [SkippableFact]
    [Trait("Tier", "Slow")]
    public async Task The_restoration_study_gives_verdicts_only_on_the_papers_variant_of_Sioux_Falls()
    {
        _data = SharedData.PathOf("data", "tntp");
        JsonObject usual = await QuickAsync("sioux-falls-restoration", "optimal");
        JsonObject papers = await QuickAsync(
            "sioux-falls-restoration",
            "optimal",
            "--network",
            SharedData.PathOf("data", "sioux-falls-14"),
            "--overwrite"
        );

        Assert.Contains(
            "uses TNTP Sioux Falls with the paper's links, costs and repair ratios",
            (string?)usual["remarks"]![0]
        );
        Assert.All(Verdicts(usual), verdict => Assert.Equal(Open, verdict));
        Assert.Equal(
            [0, 15],
            new[] { usual, papers }.Select(result =>
                (int)Row(result, "links with the table's time and capacity")["ours"]!
            )
        );
        Assert.Contains("the two criteria conflict", Items(papers, "reproduces"));
        Dictionary<string, string> unrepaired = SharedData
            .Reference("restoration.csv")
            .Single(row => row["plan"] == "0000");
        Approx.Equal(
            double.Parse(unrepaired["total_travel_time"], null),
            (double)papers["parts"]!["example"]!["unrepaired"]!["total_travel_time"]!,
            1e-6
        );
    }

    [Fact]
    public async Task The_protection_study_learns_costs_that_give_the_original_plan()
    {
        JsonObject result = await QuickAsync("hybrid-protection", "converged");

        Assert.All(Verdicts(result), verdict => Assert.Equal(Open, verdict));
        Assert.InRange((double)Row(result, "Experiment III, mean O-IO")["ours"]!, 0, 0.01);
        Assert.InRange((double)Row(result, "Experiment III, mean U-O")["ours"]!, 0.1, 0.5);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_grid_study_stopped_here_and_resumed_on_a_cluster_has_the_digits_of_one_thread()
    {
        string[] job = ["study", "grid-interdiction", "--quick", "--network", "grid-3", "--seed", "5", "--json"];
        await using var cluster = new TestCluster();
        Task<TestNode> head = cluster.StartHeadAsync(threads: 2);
        Outcome alone = await RunAsync([.. job, "--threads", "1"]);
        JsonObject stopped = (await RunAsync([.. job, "--out", "out", "--time-limit", "0.4"])).Json();

        Outcome resumed = await RunAsync("resume", "out", "--json", "--cluster", (await head).Address);

        Assert.Equal("limit", (string?)stopped["status"]);
        Assert.Contains("Time ran out", (string?)Row(stopped, "Berlin: transitivity")["why"]);
        Assert.Equal(alone.Digits(), resumed.Digits());
        Assert.True(TestCluster.TasksOf(resumed.Json(), await head) > 0);
        Assert.All(Verdicts(alone.Json()), verdict => Assert.Equal(Open, verdict));
        Assert.Contains("optimum on 2 of 2 grids", (string?)Row(alone.Json(), "mean gap of MSG-SAS, %")["why"]);
    }

    [Theory]
    [InlineData("study iowa", "no study is named 'iowa'")]
    [InlineData("study iowa-expansion --demand-scale 2", "cannot apply without --network")]
    [InlineData("study iowa-expansion --gap 1e-4", "--gap cannot apply")]
    [InlineData("study sioux-falls-robustness --network braess --seed 2", "--seed cannot apply")]
    [InlineData("study sioux-falls-restoration --network braess", "no open link 11")]
    [InlineData("study --quick list", "--quick cannot apply")]
    public async Task What_cannot_apply_is_refused_before_a_folder_is_made(string line, string cause)
    {
        (await RunAsync(line.Split(' '))).AssertRefused(2, cause);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public async Task The_list_names_the_six_studies() =>
        Assert.Equal(
            [
                "iowa-expansion",
                "sioux-falls-robustness",
                "sioux-falls-interdiction",
                "grid-interdiction",
                "sioux-falls-restoration",
                "hybrid-protection",
            ],
            (await RunAsync("study", "list")).Output.TrimEnd().Split('\n').Select(line => line.Split(' ')[0])
        );

    private static JsonNode Row(JsonObject result, string item) =>
        result["comparison"]!.AsArray().First(row => (string?)row!["item"] == item)!;

    private static IEnumerable<string?> Verdicts(JsonObject result) =>
        result["comparison"]!.AsArray().Select(row => (string?)row!["verdict"]);

    private static IEnumerable<string> Items(JsonObject result, string verdict) =>
        result["comparison"]!
            .AsArray()
            .Where(row => (string?)row!["verdict"] == verdict)
            .Select(row => (string)row!["item"]!);

    private async Task<JsonObject> QuickAsync(string study, string status, params string[] more)
    {
        JsonObject result = (await RunAsync(["study", study, "--quick", "--json", "--out", "out", .. more])).Json();
        Assert.Equal((status, true), ((string?)result["status"], (bool)result["quick"]!));
        Assert.Contains("Reduced form: ", File.ReadAllText(_folder["out/report.html"]));
        Assert.Equal(Verdicts(result).Count() + 1, File.ReadAllLines(_folder["out/comparison.csv"]).Length);
        return result;
    }

    private async Task<Outcome> RunAsync(params string[] args)
    {
        using var process = new Netres(
            _folder.Root,
            args,
            new Dictionary<string, string> { ["NETRES_DATA"] = _data ?? _folder["no-data"] }
        );
        return await process.EndAsync();
    }
}
