using NetResilience.Analyses.Work;
using NetResilience.Cluster;
using NetResilience.Jobs.Campaigns;
using NetResilience.Networks.Generators;

namespace NetResilience.Jobs.Tests;

public sealed class JobSchedulerTests
{
    private const int Threads = 3;

    [Theory]
    [InlineData(int.MaxValue, Threads)]
    [InlineData(2, 2)]
    public async Task Jobs_of_one_task_fill_the_threads_and_no_more_are_started(int mostJobs, int expected)
    {
        using var gate = new ManualResetEventSlim();
        (int started, int solving) = (0, 0);
        var kind = new TaskKind<int, int>("wait/1", (task, context) =>
        {
            Interlocked.Increment(ref solving);
            gate.Wait(context.Cancellation);
            return task;
        });
        Task Job(WorkShare share, CancellationToken stop)
        {
            Interlocked.Increment(ref started);
            return new AnalysisContext(share) { Cancellation = stop }.RunAsync(kind, ClassicNetworks.Braess(), 0);
        }

        await using var pool = ActorWorkPool.StartLocal(Threads, new TaskCatalog([kind]));
        Task campaign = new JobScheduler(pool, tasksPerThread: 1, mostJobs).RunAsync(
            Enumerable.Repeat<ScheduledJob>(Job, 10),
            CancellationToken.None
        );
        await Eventually.True(() => Volatile.Read(ref solving) == expected);
        await Task.Delay(200);
        Assert.Equal(expected, Volatile.Read(ref started));
        gate.Set();
        await campaign;
        Assert.Equal(10, solving);
    }

    [Fact]
    public async Task The_loss_of_the_cluster_starts_no_further_job()
    {
        int started = 0;
        Task Job(WorkShare share, CancellationToken stop) => throw new ClusterException($"lost at job {++started}");
        await using var pool = ActorWorkPool.StartLocal(1);
        await Assert.ThrowsAsync<ClusterException>(() =>
            new JobScheduler(pool, tasksPerThread: 1, mostJobs: 1).RunAsync(
                Enumerable.Repeat<ScheduledJob>(Job, 5),
                CancellationToken.None
            )
        );
        Assert.Equal(1, started);
    }
}
