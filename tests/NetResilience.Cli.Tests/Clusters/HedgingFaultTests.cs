using System.Text.Json.Nodes;

namespace NetResilience.Cli.Tests.Clusters;

[Trait("Tier", "Slow")]
public class HedgingFaultTests
{
    [SkippableFact]
    public async Task A_worker_killed_in_mid_round_and_a_resume_leave_the_plan_s_digits_unchanged()
    {
        await using var cluster = new TestCluster();
        await cluster.RunAsync(
            "scenarios",
            "grid-4h-1",
            "--sample",
            "120",
            "--failure-probability",
            "0.06",
            "--capacity-kept",
            "0.3",
            "--out",
            "s.csv"
        );
        string[] job = ["protect", "grid-4h-1", "--scenarios", "s.csv", "--budget", "8", "--json"];
        Outcome undisturbed = await cluster.RunAsync([.. job, "--out", "whole", "--threads", "1"]);
        await cluster.StartHeadAsync(threads: 0);
        TestNode doomed = await cluster.StartWorkerAsync();
        async Task<long> TasksDoneAsync() => (await cluster.StatusAsync()).Jobs.Sum(running => running.TasksDone);

        // A round is about 120 tasks, and the only worker holds some of them when it dies.
        Netres submitter = cluster.Start([.. job, "--out", "out", "--cluster", cluster.Head.Address]);
        await Eventually.True(async () => await TasksDoneAsync() > 150);
        await cluster.AwaitWorkingAsync(doomed);
        doomed.Process.Signal("KILL");
        await cluster.StartWorkerAsync();
        long before = await TasksDoneAsync();
        await Eventually.True(async () => await TasksDoneAsync() > before + 150);
        submitter.Signal("KILL");
        await submitter.EndAsync();
        Assert.False(File.Exists(cluster.Folder["out/result.json"]));

        Outcome resumed = await cluster.RunAsync("resume", "out", "--json");

        Assert.Equal(undisturbed.Digits(), resumed.Digits());
        JsonNode run = resumed.Json()["run"]!;
        Assert.True((long)run["tasks_from_journal"]! > before && (long)run["tasks"]! > 0, run.ToJsonString());
    }
}
