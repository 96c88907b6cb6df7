using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests;

/// <summary>Jobs that reach the command line as files: documents, and folders of release 0.1.0.</summary>
public sealed class StoredJobTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_document_is_the_same_job_as_its_command()
    {
        _folder.Write("work/links.csv", "link_id\n1\n4\n");
        _folder.Write(
            "work/j.json",
            """
            {"analysis": "rank", "inputs": {"network": "braess", "candidates": "links.csv"},
             "options": {"metric": ["vc", "nri"]}}
            """
        );
        Assert.Contains("one sound job", (await Netres.RunAsync(_folder, "run", "work/j.json", "--list")).Output);
        Assert.False(Directory.Exists(_folder["netres-results"]));
        (await Netres.RunAsync(_folder, "run", "work/j.json", "--jobs", "2")).AssertRefused(2, "--jobs cannot apply");

        Outcome fromDocument = await Netres.RunAsync(_folder, "run", "work/j.json", "--json");
        Outcome fromCommand = await Netres.RunAsync(
            _folder,
            "rank",
            "braess",
            "--metric",
            "VC,nri",
            "--candidates",
            "work/links.csv",
            "--json"
        );
        Assert.Equal(fromCommand.Digits(), fromDocument.Digits());
        Assert.Single(Directory.GetDirectories(_folder["netres-results"]));
    }

    [Fact]
    public async Task A_job_of_0_1_0_resumes_on_another_machine_from_the_folder_of_its_inputs()
    {
        string folder = ReleaseFixtures.Copy("0.1.0", "stopped/restore-sweep", _folder, asIfWrittenThere: false);
        using var resume = new Netres(_folder["inputs"], ["resume", folder, "--json"]);
        AssertWentOn("restore-sweep", await resume.EndAsync());
    }

    [Fact]
    public async Task Repeating_a_command_of_0_1_0_finds_the_folder_that_it_named()
    {
        // That release hashed each value as it was typed, so its id is not the one that 2.0 and 1e-09 get now.
        string stored = ReleaseFixtures.Copy("0.1.0", "stopped/protect", _folder);
        string id = (string)JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(stored, "job.json")))!["id"]!;
        string results = Directory.CreateDirectory(_folder["inputs/netres-results"]).FullName;
        Directory.Move(stored, Path.Combine(results, $"protect-nguyen-dupuis-{id[..8]}"));

        string line = "protect nguyen-dupuis --scenarios storms.csv --budget 2.0 --tolerance 1e-09 --json";
        using var repeated = new Netres(_folder["inputs"], line.Split(' '));
        AssertWentOn("protect", await repeated.EndAsync());
        Assert.Single(Directory.GetDirectories(results));
    }

    private static void AssertWentOn(string analysis, Outcome outcome)
    {
        Assert.True((long)outcome.Json()["run"]!["tasks_from_journal"]! > 0);
        string expected = File.ReadAllText(
            Path.Combine(ReleaseFixtures.PathOf("0.1.0"), "stopped", $"{analysis}.expected.json")
        );
        Assert.Empty(ResultText.Differences(expected, outcome.Output, tolerance: 0));
    }
}
