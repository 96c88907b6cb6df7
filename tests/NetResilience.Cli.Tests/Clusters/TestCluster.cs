using System.Text.Json.Nodes;
using NetResilience.Cluster;

namespace NetResilience.Cli.Tests.Clusters;

/// <summary>A node's process and where it listens.</summary>
internal sealed record TestNode(Netres Process, string Address)
{
    /// <summary>How many times it has become a member.</summary>
    public int Joinings =>
        Process.Output.Split('\n').Count(line => line.StartsWith("ready ", StringComparison.Ordinal));
}

/// <summary>Real processes on loopback in one folder, all ended with the test.</summary>
internal sealed class TestCluster : IAsyncDisposable
{
    private readonly List<Netres> _processes = [];
    private ClusterClient? _client;

    public TempFolder Folder { get; } = new();

    public TestNode Head { get; private set; } = null!;

    public Netres Start(params string[] args) => Keep(new Netres(Folder.Root, args));

    public Netres Keep(Netres process)
    {
        lock (_processes)
            _processes.Add(process);
        return process;
    }

    public Task<Outcome> RunAsync(params string[] args) => Start(args).EndAsync();

    /// <summary>Runs a command against the head.</summary>
    public Task<Outcome> AskAsync(params string[] args) => RunAsync([.. args, "--cluster", Head.Address]);

    public async Task<TestNode> StartHeadAsync(int threads, params string[] more) =>
        Head = await ReadyAsync(
            Start([
                "node",
                "--threads",
                $"{threads}",
                .. more.Contains("--listen") ? more : ["--listen", "127.0.0.1:0", .. more],
            ])
        );

    public Task<TestNode> StartWorkerAsync(params string[] more) =>
        ReadyAsync(Start(["node", "--join", Head.Address, "--threads", "1", .. more]));

    public async Task<ClusterStatus> StatusAsync() =>
        await (_client ??= await ClusterClient.ConnectAsync(Endpoint.TryParse(Head.Address)!.Value)).GetStatusAsync();

    /// <summary>Waits until each node has finished a task and holds another.</summary>
    public Task AwaitWorkingAsync(params TestNode[] nodes) =>
        Eventually.True(async () =>
            (await StatusAsync()).Members.Count(member =>
                member.Load is { TasksDone: > 0, TasksHeld: > 0 } && nodes.Any(node => node.Address == member.Address)
            ) == nodes.Length
        );

    public Task AwaitGoneAsync(TestNode node) =>
        Eventually.True(async () => (await StatusAsync()).Members.All(member => member.Address != node.Address));

    public static async Task<TestNode> ReadyAsync(Netres process)
    {
        await Eventually.True(() => process.Output.Contains("ready ", StringComparison.Ordinal) || process.HasExited);
        Assert.False(process.HasExited, process.Errors);
        return new TestNode(process, process.Output.Split(' ')[1]);
    }

    public static long TasksOf(JsonObject result, TestNode node) =>
        result["run"]!["nodes"]!
            .AsArray()
            .Where(share => (string?)share!["address"] == node.Address)
            .Sum(share => (long)share!["tasks"]!);

    public async ValueTask DisposeAsync()
    {
        if (_client is not null)
            await _client.DisposeAsync();
        _processes.ForEach(process => process.Dispose());
        Folder.Dispose();
    }
}
