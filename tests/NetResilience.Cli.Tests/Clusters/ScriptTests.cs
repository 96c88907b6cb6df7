using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace NetResilience.Cli.Tests.Clusters;

/// <summary>The scripts and container files that users start clusters with.</summary>
[Trait("Tier", "Slow")]
public partial class ScriptTests
{
    [SkippableFact]
    public async Task Without_arguments_the_script_runs_the_short_Iowa_study_and_ends_on_its_report()
    {
        await using var cluster = new TestCluster();

        Outcome outcome = await Script(cluster, "run-cluster.sh").EndAsync();

        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        string last = outcome.Output.TrimEnd().Split('\n')[^1];
        Assert.StartsWith("The report is in ", last);
        string report = last["The report is in ".Length..];
        Assert.Contains("in reduced form", File.ReadAllText(report));
        JsonNode result = JsonNode.Parse(
            File.ReadAllText(Path.Combine(Path.GetDirectoryName(report)!, "result.json"))
        )!;
        Assert.Equal(
            ("iowa-expansion", 2, 0),
            (
                (string?)result["study"],
                result["run"]!["nodes"]!.AsArray().Count,
                result["run"]!["inputs"]!.AsArray().Count
            )
        );
    }

    [SkippableFact]
    public async Task Two_processes_find_the_papers_four_closures_with_the_digits_of_one_thread()
    {
        string[] job =
        [
            "interdict",
            SharedData.Tntp("SiouxFalls"),
            "--demand-scale",
            "0.81",
            "--closures",
            "4",
            "--json",
        ];
        await using var cluster = new TestCluster();

        Outcome spread = await Script(cluster, "run-cluster.sh", job).EndAsync();

        Assert.Equal(["38", "43", "58", "60"], spread.Json()["links"]!.AsArray().Select(id => (string?)id));
        Assert.Equal([true, true], spread.Json()["run"]!["nodes"]!.AsArray().Select(node => (long)node!["tasks"]! > 0));
        Assert.Equal((await cluster.RunAsync([.. job, "--threads", "1"])).Digits(), spread.Digits());
    }

    [SkippableFact]
    public async Task Ctrl_C_stops_all_that_the_script_started()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Finds the script's children through /proc.");
        await using var cluster = new TestCluster();
        Netres script = Script(
            cluster,
            "run-cluster.sh",
            "--nodes",
            "1",
            "interdict",
            "grid-4",
            "--closures",
            "8",
            "--method",
            "enumerate",
            "--out",
            "out"
        );
        await Eventually.True(() => File.Exists(cluster.Folder["out/journal.db"]));
        string[] children = File.ReadAllText($"/proc/{script.Id}/task/{script.Id}/children")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

        script.Interrupt();

        Assert.Equal(130, (await script.EndAsync()).ExitCode);
        Assert.Equal([false, false], children.Select(child => Directory.Exists($"/proc/{child}")));
    }

    [SkippableFact]
    public async Task The_Slurm_script_runs_with_stand_ins_for_srun_and_hostname()
    {
        await using var cluster = new TestCluster();
        foreach (
            (string name, string text) in new[]
            {
                ("srun", "while [ \"${1#--}\" != \"$1\" ]; do shift; done; exec \"$@\""),
                ("hostname", "echo 127.0.0.1"),
            }
        )
        {
            string path = cluster.Folder.Write($"bin/{name}", $"#!/bin/sh\n{text}\n");
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }

        Outcome outcome = await Script(cluster, "cluster-config/slurm.sh", "assign", "braess", "--out", "out")
            .EndAsync();

        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        Assert.Contains("is 552.", outcome.Output);
        Assert.Empty(Directory.GetDirectories(cluster.Folder.Root, "netres-certs*"));
    }

    [SkippableFact]
    public async Task The_images_publish_command_and_the_compose_files_commands_make_a_working_cluster()
    {
        Skip.If(OperatingSystem.IsWindows(), "The image is for Linux.");
        await using var cluster = new TestCluster();
        string[] dockerfile = File.ReadAllLines(Path.Combine(SharedData.RepositoryRoot, "docker", "Dockerfile"));
        string compose = File.ReadAllText(Path.Combine(SharedData.RepositoryRoot, "docker", "compose.yaml"));
        string head = $"127.0.0.1:{Switchboard.FreePort()}";
        string[] Here(IEnumerable<string> words) =>
            [
                .. words.Select(word =>
                    word == "head:7700" ? head
                    : word.StartsWith('/') ? cluster.Folder.Root + word
                    : word
                ),
            ];

        // The build gets only what the ignore file lets into the image. Precompiling is left to tests/install.sh.
        string source = Directory.CreateDirectory(cluster.Folder["source"]).FullName;
        string wanted = string.Join(
            ' ',
            File.ReadLines(Path.Combine(SharedData.RepositoryRoot, "docker", "Dockerfile.dockerignore"))
                .Skip(1)
                .Select(line => line[1..])
        );
        Assert.Equal(
            0,
            (
                await cluster
                    .Keep(
                        new Netres(
                            SharedData.RepositoryRoot,
                            ["-c", $"tar cf - {wanted} | tar xf - -C \"$0\"", source],
                            program: "sh"
                        )
                    )
                    .EndAsync()
            ).ExitCode
        );
        string[] publish = Here(
            dockerfile.Single(line => line.StartsWith("RUN dotnet ", StringComparison.Ordinal)).Split(' ')[2..]
        );
        Outcome published = await cluster
            .Keep(
                new Netres(
                    source,
                    [.. publish, "--disable-build-servers", "-p:PublishReadyToRun=false"],
                    program: "dotnet"
                )
            )
            .EndAsync();
        Assert.True(published.ExitCode == 0, published.Output);

        string entryPoint = Here(
                JsonSerializer.Deserialize<string[]>(
                    dockerfile.Single(line => line.StartsWith("ENTRYPOINT", StringComparison.Ordinal))[10..]
                )!
            )
            .Single();
        Netres Container(IEnumerable<string> command) =>
            cluster.Keep(new Netres(cluster.Folder.Root, Here(command), program: entryPoint));
        Assert.Equal(0, (await Container(["check", "iowa"]).EndAsync()).ExitCode);
        string[][] byHand = [.. RunCommand().Matches(compose).Select(match => match.Groups[1].Value.Split(' '))];
        Assert.Equal(0, (await Container(byHand[0]).EndAsync()).ExitCode);
        await Task.WhenAll(
            ServiceCommand()
                .Matches(compose)
                .Select(match =>
                    TestCluster.ReadyAsync(Container(JsonSerializer.Deserialize<string[]>(match.Groups[1].Value)!))
                )
        );
        JsonObject result = (await Container([.. byHand[1], "--json"]).EndAsync()).Json();
        Assert.Equal(3, result["links"]!.AsArray().Count);
    }

    private static Netres Script(TestCluster cluster, string script, params string[] args)
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs bash.");
        var environment = new Dictionary<string, string>
        {
            ["NETRES"] = Netres.Executable,
            ["NETRES_PORT"] = $"{Switchboard.FreePort()}",
            ["PATH"] =
                $"{cluster.Folder["bin"]}:{Path.GetDirectoryName(Netres.Executable)}:"
                + Environment.GetEnvironmentVariable("PATH"),
        };
        return cluster.Keep(
            new Netres(cluster.Folder.Root, args, environment, Path.Combine(SharedData.RepositoryRoot, script))
        );
    }

    [GeneratedRegex("docker compose run --rm netres (.*)")]
    private static partial Regex RunCommand();

    [GeneratedRegex(@"command: (\[.*\])")]
    private static partial Regex ServiceCommand();
}
