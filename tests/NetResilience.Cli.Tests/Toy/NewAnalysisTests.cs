using System.Text.Json.Nodes;
using NetResilience.Cli.Output;
using NetResilience.Jobs;

namespace NetResilience.Cli.Tests.Toy;

/// <summary>The toy in this folder reaches every front end through one line of the registry.</summary>
public sealed class NewAnalysisTests : IDisposable
{
    private static readonly AnalysisRegistry Registry = Program.Analyses.With(new GrowthDefinition());

    private readonly TempFolder _folder = new();
    private readonly string _network;

    // One link of time 2 + flow / 5 carries 10 trips: a factor f gives a total of 20 f + 20 f².
    public NewAnalysisTests()
    {
        _network = _folder.Write("a_net.tntp", "<END OF METADATA>\n1 2 10 1 2 1 1 0 0 1 ;\n");
        _folder.Write("a_trips.tntp", "<END OF METADATA>\nOrigin 1\n2 : 10;\n");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task It_is_a_command_with_help_checks_and_the_common_options()
    {
        Assert.Contains("growth <NET>", (await RunAsync("--help")).Output);
        Assert.Contains("Solves the --factors from", (await RunAsync("growth", "--help")).Output);
        (await RunAsync("growth", _network, "--factors", "0")).AssertRefused(2, "--factors takes numbers above 0");
        (await RunAsync("growth", _network, "--factors", "1", "--descending")).AssertRefused(
            2,
            "--descending cannot apply to one of --factors"
        );

        Outcome outcome = await RunAsync(
            "growth",
            _network,
            "--factors",
            "1,2",
            "--descending",
            "--demand-scale",
            "2",
            "--out",
            _folder["out"],
            "--json"
        );
        Assert.Equal([400, 120], Times(outcome.Json()));
        Assert.True(File.Exists(_folder["out/report.html"]));
    }

    [Fact]
    public async Task It_is_a_job_document()
    {
        string document = _folder.Write(
            "g.json",
            """{"analysis": "growth", "inputs": {"network": "a_net.tntp"}, "options": {"factors": [3]}}"""
        );
        Assert.Equal([240], Times((await RunAsync("run", document, "--out", _folder["out"], "--json")).Json()));
    }

    [Fact]
    public async Task It_is_part_of_a_campaign()
    {
        const string Top = "analysis = 'growth'\nnetwork = 'a_net.tntp'\nout = 'all'\n";
        string campaign = _folder.Write("c.toml", $"{Top}factors = 1\ndescending = true");
        (await RunAsync("run", campaign)).AssertRefused(2, "line 5: --descending cannot apply");

        _folder.Write("c.toml", $"{Top}factors = [2, 3]");
        Assert.Equal(0, (await RunAsync("run", campaign)).ExitCode);
        Assert.Equal(["120", "240"], PlainCsv.Read(_folder["all/results.csv"]).Select(row => row["times"]));
    }

    [Fact]
    public async Task It_resumes_from_its_journal()
    {
        Outcome stopped = await RunAsync(
            "growth",
            _network,
            "--factors",
            "1,2,3",
            "--time-limit",
            "1e-9",
            "--out",
            _folder["out"],
            "--json"
        );
        Assert.Equal([40], Times(stopped.Json()));

        JsonObject resumed = (await RunAsync("resume", _folder["out"], "--json")).Json();
        Assert.Equal([40, 120, 240], Times(resumed));
        Assert.Equal((1, 2), ((int)resumed["run"]!["tasks_from_journal"]!, (int)resumed["run"]!["tasks"]!));
    }

    private static IEnumerable<double> Times(JsonObject result) => result["times"]!.AsArray().GetValues<double>();

    private static async Task<Outcome> RunAsync(params string[] args)
    {
        using var output = new StringWriter();
        using var errors = new StringWriter();
        int exitCode = await new CommandLine(Registry, new Terminal(output, errors)).RunAsync(
            args,
            CancellationToken.None
        );
        return new Outcome(exitCode, output.ToString(), errors.ToString());
    }
}
