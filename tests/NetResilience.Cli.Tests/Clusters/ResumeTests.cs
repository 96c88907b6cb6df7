using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace NetResilience.Cli.Tests.Clusters;

[Trait("Tier", "Slow")]
public partial class ResumeTests
{
    [SkippableFact]
    public async Task A_job_survives_Ctrl_C_a_killed_submitter_and_a_lost_head_and_repeats_no_task()
    {
        LongJob job = await LongJob.GetAsync();
        await using var cluster = new TestCluster();

        Netres interrupted = cluster.Start([.. job.Arguments, "--threads", "1"]);
        await AwaitMoreResultsAsync(cluster, interrupted);
        interrupted.Interrupt();
        Outcome first = await interrupted.EndAsync();
        Assert.Equal(130, first.ExitCode);
        Assert.Contains("netres resume out", first.Errors);

        Netres killed = cluster.Start("resume", "out", "--threads", "1");
        await AwaitMoreResultsAsync(cluster, killed);
        killed.Signal("STOP");
        (await cluster.RunAsync("resume", "out")).AssertRefused(2, "another netres process is using this folder");
        killed.Signal("KILL");
        Outcome second = await killed.EndAsync();

        await cluster.StartHeadAsync(threads: 1);
        Netres beheaded = cluster.Start(
            "resume",
            "out",
            "--cluster",
            cluster.Head.Address,
            "--config",
            cluster.Folder.Write("quick.conf", "netres.head-silence = 5s")
        );
        await Eventually.True(async () => (await cluster.StatusAsync()).Jobs is [{ TasksDone: > 0 }]);
        cluster.Head.Process.Signal("KILL");
        Outcome third = await beheaded.EndAsync();
        third.AssertRefused(3, "the head has not answered");
        Assert.False(File.Exists(cluster.Folder["out/result.json"]));

        await cluster.StartHeadAsync(threads: 1);
        await cluster.StartWorkerAsync();
        Outcome last = await cluster.AskAsync("resume", "out", "--json");

        Assert.Equal(job.Digits, last.Digits());
        JsonNode run = last.Json()["run"]!;
        long[] kept =
        [
            .. new[] { second, third, last }.Select(outcome =>
                long.Parse(Kept().Match(outcome.Errors).Groups[1].Value, provider: null)
            ),
        ];
        Assert.True(0 < kept[0] && kept[0] < kept[1] && kept[1] < kept[2], string.Join(' ', kept));
        Assert.Equal((kept[2], job.Tasks - kept[2]), ((long)run["tasks_from_journal"]!, (long)run["tasks"]!));
        Assert.False(File.Exists(cluster.Folder["out/journal.db"]));
        Assert.Equal(last.Output, (await cluster.RunAsync("resume", "out", "--json")).Output);
    }

    [Fact]
    public async Task A_changed_input_is_refused_and_the_restored_one_resumes_from_any_folder()
    {
        await using var cluster = new TestCluster();
        cluster.Folder.Write("links.csv", "link_id\n1\n2\n");
        string[] job = ["interdict", "nguyen-dupuis", "--candidates", "links.csv", "--method", "enumerate", "--json"];
        Assert.Equal(
            "limit",
            (string?)(await cluster.RunAsync([.. job, "--out", "out", "--time-limit", "1e-4"])).Json()["status"]
        );

        cluster.Folder.Write("links.csv", "link_id\n1\n3\n");
        (await cluster.RunAsync("resume", "out")).AssertRefused(2, "links.csv", "has changed");

        cluster.Folder.Write("links.csv", "link_id\n1\n2\n");
        Outcome resumed = await cluster.Keep(new Netres(cluster.Folder["out"], ["resume", ".", "--json"])).EndAsync();
        Assert.Equal((await cluster.RunAsync([.. job, "--out", "whole"])).Digits(), resumed.Digits());
        (await cluster.RunAsync("resume", "nowhere")).AssertRefused(2, "no job is here");
    }

    [SkippableFact]
    public async Task A_disk_that_fills_under_the_journal_is_a_clear_error_and_the_job_resumes_elsewhere()
    {
        await using var cluster = new TestCluster();
        Task<Outcome> OnSmallDiskAsync(string script) =>
            cluster
                .Keep(
                    new Netres(
                        cluster.Folder.Root,
                        [
                            "-c",
                            "unshare -rm sh -c \"mkdir -p small && mount -t tmpfs -o size=128k "
                                + "none small && $1\" \"$0\"",
                            Netres.Executable,
                            script,
                        ],
                        program: "sh"
                    )
                )
                .EndAsync();
        Skip.IfNot(
            OperatingSystem.IsLinux() && (await OnSmallDiskAsync("true")).ExitCode == 0,
            "Needs a private mount namespace."
        );
        const string Job = "interdict grid-4 --closures 2 --method enumerate --json";

        (
            await OnSmallDiskAsync($"{{ \"$0\" {Job} --out small/out; code=$?; cp -r small/out moved; exit $code; }}")
        ).AssertRefused(2, "journal.db: the disk is full");

        Outcome resumed = await cluster.RunAsync("resume", "moved", "--json");
        Assert.Equal((await cluster.RunAsync(Job.Split(' '))).Digits(), resumed.Digits());
        Assert.True((long)resumed.Json()["run"]!["tasks_from_journal"]! > 0);
    }

    // The journal's log is removed by an orderly stop, and then grows by about 8 kB a result.
    private static Task AwaitMoreResultsAsync(TestCluster cluster, Netres submitter) =>
        Eventually.True(() =>
            submitter.HasExited
            || new FileInfo(cluster.Folder["out/journal.db-wal"]) is { Exists: true, Length: > 60_000 }
        );

    [GeneratedRegex(@"going on from (\d+) finished tasks")]
    private static partial Regex Kept();
}
