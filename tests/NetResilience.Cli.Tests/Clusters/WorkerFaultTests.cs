namespace NetResilience.Cli.Tests.Clusters;

[Trait("Tier", "Slow")]
public class WorkerFaultTests
{
    [SkippableFact]
    public async Task Killing_every_worker_at_once_only_makes_the_job_wait_for_a_late_joiner()
    {
        LongJob job = await LongJob.GetAsync();
        await using var cluster = new TestCluster();
        await cluster.StartHeadAsync(threads: 0);
        TestNode[] workers = await Task.WhenAll(cluster.StartWorkerAsync(), cluster.StartWorkerAsync());
        Netres submitter = cluster.Start([.. job.Arguments, "--cluster", cluster.Head.Address]);
        await cluster.AwaitWorkingAsync(workers);

        Array.ForEach(workers, worker => worker.Process.Signal("KILL"));
        await Eventually.True(() => submitter.Errors.Contains("waiting: ", StringComparison.Ordinal));
        TestNode late = await cluster.StartWorkerAsync();

        Outcome outcome = await submitter.EndAsync();
        Assert.Equal(job.Digits, outcome.Digits());
        Assert.True(TestCluster.TasksOf(outcome.Json(), late) > 0);
    }

    [SkippableFact]
    public async Task A_frozen_worker_is_worked_around_and_joins_again_when_it_thaws()
    {
        LongJob job = await LongJob.GetAsync();
        await using var cluster = new TestCluster();
        await cluster.StartHeadAsync(threads: 1);
        TestNode worker = await cluster.StartWorkerAsync();
        Netres submitter = cluster.Start([.. job.Arguments, "--cluster", cluster.Head.Address]);
        await cluster.AwaitWorkingAsync(worker);

        worker.Process.Signal("STOP");
        Assert.Equal(job.Digits, (await submitter.EndAsync()).Digits());
        await cluster.AwaitGoneAsync(worker);

        worker.Process.Signal("CONT");
        await Eventually.True(() => worker.Joinings == 2);
    }

    [SkippableFact]
    public async Task A_worker_that_is_cut_off_comes_back_and_finishes_the_job()
    {
        Skip.If(OperatingSystem.IsMacOS(), "Needs the loopback address 127.0.0.2.");
        LongJob job = await LongJob.GetAsync();
        using var network = new Switchboard("127.0.0.2");
        await using var cluster = new TestCluster();
        await cluster.StartHeadAsync(threads: 0, network.Relay("127.0.0.1"));
        TestNode worker = await cluster.StartWorkerAsync(network.Relay("127.0.0.2"));
        Netres submitter = cluster.Start([.. job.Arguments, "--cluster", cluster.Head.Address]);
        await cluster.AwaitWorkingAsync(worker);

        network.IsCut = true;
        await cluster.AwaitGoneAsync(worker);
        await Eventually.True(() => submitter.Errors.Contains("waiting", StringComparison.Ordinal));
        network.IsCut = false;

        Assert.Equal(job.Digits, (await submitter.EndAsync()).Digits());
        Assert.True(worker.Joinings >= 2);
    }
}
