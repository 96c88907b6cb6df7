using NetResilience.Analyses.Work;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Cluster.Tests;

/// <summary>Real nodes and sockets in this process, with kinds of task that the product does not have.</summary>
[Trait("Tier", "Slow")]
public sealed class LiveClusterTests : IAsyncLifetime, IDisposable
{
    private static readonly TaskKind<byte[], byte[]> Reverse = new("reverse/1", (bytes, _) =>
        [.. Enumerable.Reverse(bytes)]
    );
    private static readonly TaskKind<int, int> Throw = new("throw/1", (_, _) =>
        throw new DivideByZeroException("on purpose")
    );

    private static readonly TaskKind<int, double> Volume = new("volume/1", (pair, context) =>
    {
        Thread.Sleep(10);
        return context.Model.Demand.Pairs[pair].Volume;
    });

    private readonly CancellationTokenSource _stop = new();
    private readonly List<Task> _nodes = [];
    private Endpoint _head;

    public async Task InitializeAsync() => _head = await StartAsync(join: null, threads: 1);

    public async Task DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_nodes).WaitAsync(Eventually.Patience);
    }

    public void Dispose() => _stop.Dispose();

    [Fact]
    public async Task Two_jobs_share_a_large_model_that_reaches_each_node_once_and_is_then_released()
    {
        await StartAsync(_head, threads: 4);
        TrafficModel model = SquareGrid.Generate(14, seed: 1);
        Assert.True(ModelEncoding.Encode(model).Length > 4 * 128_000);
        await using ClusterClient client = await ClusterClient.ConnectAsync(_head);
        ActorWorkPool[] pools = await Task.WhenAll(
            ActorWorkPool.ConnectAsync(_head, "one"),
            ActorWorkPool.ConnectAsync(_head, "two")
        );
        await Eventually.True(() => pools.All(pool => pool.Window == pools[0].Window && pool.Window >= 128 + 16 * 5));

        List<double>[] volumes = await Task.WhenAll(
            pools.Select(pool =>
                new AnalysisContext(pool).MapAsync(Volume, model, Enumerable.Range(0, 300)).ToListAsync().AsTask()
            )
        );

        Assert.All(volumes, job => Assert.Equal(model.Demand.Pairs.Take(300).Select(pair => pair.Volume), job));
        Assert.Equal(["one", "two"], (await client.GetStatusAsync()).Jobs.Select(job => job.Name).Order());
        NodeShare[] shares = [.. (await Task.WhenAll(pools.Select(pool => pool.CloseAsync()))).SelectMany(job => job)];
        Assert.InRange(shares.Where(share => share.Threads == 1).Sum(share => share.Tasks), 1, 299);
        await Eventually.True(async () =>
            await client.GetStatusAsync() is { Jobs: [], Members: var members }
            && members.All(member => member.Load is { ModelsHeld: 0, TasksDone: > 0 })
        );
        Assert.All((await client.GetStatusAsync()).Members, member => Assert.Equal(1, member.Load.ModelsReceived));
    }

    [Fact]
    public async Task Large_tasks_and_results_arrive_whole_and_failures_bring_their_cause()
    {
        await using ActorWorkPool pool = await ActorWorkPool.ConnectAsync(_head, "job");
        var context = new AnalysisContext(pool);
        byte[] large = [.. Enumerable.Range(0, 1_000_000).Select(i => (byte)(i % 251))];
        Assert.Equal(Enumerable.Reverse(large), await context.RunAsync(Reverse, ClassicNetworks.Braess(), large));
        Assert.Contains(
            "DivideByZeroException: on purpose",
            (
                await Assert.ThrowsAsync<TaskFailedException>(() =>
                    context.RunAsync(Throw, ClassicNetworks.Braess(), 0)
                )
            ).Message
        );
        var unknown = new TaskKind<int, int>("unknown/1", (number, _) => number);
        Assert.Contains(
            "does not know the kind",
            (
                await Assert.ThrowsAsync<TaskFailedException>(() =>
                    context.RunAsync(unknown, ClassicNetworks.Braess(), 0)
                )
            ).Message
        );
    }

    private async Task<Endpoint> StartAsync(Endpoint? join, int threads)
    {
        var ready = new TaskCompletionSource<Endpoint>();
        var options = new NodeOptions
        {
            Listen = new Endpoint("127.0.0.1", 0),
            Join = join,
            Threads = threads,
            Catalog = new([Reverse, Throw, Volume]),
            OnReady = address => ready.TrySetResult(address),
        };
        _nodes.Add(ClusterNode.RunAsync(options, _stop.Token));
        await await Task.WhenAny(ready.Task, _nodes[^1]).WaitAsync(Eventually.Patience);
        return await ready.Task;
    }
}
