using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using NetResilience.Cluster;

namespace NetResilience.Cli.Tests.Clusters;

[Trait("Tier", "Slow")]
public class OperationsTests
{
    [SkippableFact]
    public async Task An_operator_sees_the_cluster_cancels_a_job_and_removes_nodes()
    {
        await using var cluster = new TestCluster();
        TestNode head = await cluster.StartHeadAsync(
            threads: 0,
            "--config",
            Path.Combine(SharedData.RepositoryRoot, "cluster-config", "laptop.conf")
        );
        TestNode[] workers = await Task.WhenAll(cluster.StartWorkerAsync(), cluster.StartWorkerAsync());
        Netres tail = cluster.Start("cluster", "tail", "--json", "--cluster", head.Address);
        Netres job = cluster.Start(
            "interdict",
            "grid-4",
            "--closures",
            "8",
            "--method",
            "enumerate",
            "--cluster",
            head.Address.Replace("127.0.0.1", "localhost")
        );
        await cluster.AwaitWorkingAsync(workers);

        JsonNode running = Assert.Single(
            (await cluster.AskAsync("cluster", "jobs", "--json")).Json()["jobs"]!.AsArray()
        )!;
        Assert.StartsWith("interdict grid-4", (string?)running["name"]);
        Assert.Equal(0, (await cluster.AskAsync("cluster", "cancel", (string)running["id"]!)).ExitCode);
        (await job.EndAsync()).AssertRefused(130, "cancelled");

        JsonArray members = (await cluster.AskAsync("cluster", "show", "--json")).Json()["members"]!.AsArray();
        Assert.Equal(
            workers.Select(worker => (worker.Address, "up", 1, true)).Append((head.Address, "up", 0, false)).Order(),
            members
                .Select(member =>
                    (
                        (string)member!["address"]!,
                        (string)member["status"]!,
                        (int)member["threads"]!,
                        (long)member["tasks_done"]! > 0
                    )
                )
                .Order()
        );
        Assert.Equal(
            3,
            (await cluster.AskAsync("cluster", "shards"))
                .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Length
        );
        (await cluster.AskAsync("cluster", "leave", head.Address)).AssertRefused(2, "is the head");

        Assert.Equal(0, (await cluster.AskAsync("cluster", "leave", workers[0].Address)).ExitCode);
        Assert.Equal(0, (await workers[0].Process.EndAsync()).ExitCode);
        Assert.Equal(0, (await cluster.AskAsync("cluster", "down", workers[1].Address)).ExitCode);
        Assert.Equal(0, (await workers[1].Process.EndAsync()).ExitCode);
        await Eventually.True(() =>
            tail.Output.Split('\n').Count(line => line.Contains("node-removed", StringComparison.Ordinal)) == 2
        );
        Assert.Contains("\"kind\":\"job-cancelled\"", tail.Output);

        Assert.Equal(0, (await cluster.AskAsync("cluster", "down", "--all")).ExitCode);
        Assert.Equal(0, (await head.Process.EndAsync()).ExitCode);
    }

    [Fact]
    public async Task An_unreachable_head_and_a_busy_port_are_clear_errors()
    {
        await using var cluster = new TestCluster();
        using var busy = new TcpListener(IPAddress.Loopback, 0);
        busy.Start();
        string nobody = $"127.0.0.1:{Switchboard.FreePort()}";
        (await cluster.RunAsync("assign", "braess", "--cluster", nobody, "--wait", "0", "--out", "out")).AssertRefused(
            3,
            $"no head can be reached at {nobody}"
        );
        Assert.Equal(0, (await cluster.RunAsync("assign", "nguyen-dupuis", "--out", "out")).ExitCode);
        (await cluster.RunAsync("node", "--join", nobody, "--wait", "0")).AssertRefused(
            3,
            $"no head can be reached at {nobody}"
        );
        (await cluster.RunAsync("node", "--listen", busy.LocalEndpoint.ToString()!)).AssertRefused(
            3,
            $"cannot listen on {busy.LocalEndpoint}"
        );
    }

    [Fact]
    public async Task Another_version_can_neither_join_nor_submit()
    {
        await using var cluster = new TestCluster();
        using var stop = new CancellationTokenSource();
        var ready = new TaskCompletionSource<Endpoint>();
        Task head = ClusterNode.RunAsync(
            new NodeOptions
            {
                Listen = new Endpoint("127.0.0.1", 0),
                Build = "9.9.9",
                OnReady = ready.SetResult,
            },
            stop.Token
        );
        string address = (await ready.Task.WaitAsync(Eventually.Patience)).ToString();
        (await cluster.RunAsync("node", "--join", address)).AssertRefused(3, "runs version 9.9.9");
        (await cluster.RunAsync("assign", "braess", "--cluster", address)).AssertRefused(3, "runs version 9.9.9");
        await stop.CancelAsync();
        await head;
    }

    [Theory]
    [InlineData("netres {\n  node-silense = 3s\n}", "line 2: node-silense: the netres settings are")]
    [InlineData("akka.cluster.gossip-interval = often", "Akka does not start with these settings")]
    [InlineData("netres.head-silence = soon", "line 1: head-silence")]
    public async Task A_faulty_configuration_is_named(string text, string message)
    {
        await using var cluster = new TestCluster();
        (
            await cluster.RunAsync("node", "--listen", "127.0.0.1:0", "--config", cluster.Folder.Write("my.conf", text))
        ).AssertRefused(2, "my.conf", message);
    }
}
