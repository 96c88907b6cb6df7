using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using NetResilience.Analyses.Work;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Cluster.Workers;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Cluster.Tests;

public sealed class GatewayTests() : TestKit("akka.test.single-expect-default = 60s\nakka.loglevel = OFF")
{
    private static readonly TrafficModel Model = ClassicNetworks.Braess();
    private static readonly byte[] Encoded = ModelEncoding.Encode(Model);
    private static readonly TaskKind<int, int> CountLinks = new("links/1", (_, context) =>
        context.Cached("links", () => context.Model.Network.Capacities(), _ => 1000).Length
    );

    private readonly ManualTime _time = new();

    [Fact]
    public async Task A_lost_chunk_is_asked_for_again_and_a_repeated_one_is_ignored()
    {
        IActorRef gateway = Start(_time.Tuning with { HeadSilence = TimeSpan.FromDays(1) });
        gateway.Tell(Task(1, Model));
        gateway.Tell(Task(1, Model));
        await ExpectMsgAsync(new NeedModel(Model.Hash, 0));
        var first = new ModelChunk(Model.Hash, 0, Encoded.Length, Encoded[..100]);
        gateway.Tell(first);
        gateway.Tell(first);
        await ExpectMsgAsync(new NeedModel(Model.Hash, 100));
        await _time.PassAsync(gateway, 3 * 3600);
        await ExpectMsgAsync(new NeedModel(Model.Hash, 100));

        gateway.Tell(new ModelChunk(Model.Hash, 100, Encoded.Length, Encoded[100..]));
        Assert.Equal(5, BitConverter.ToInt32((await ExpectMsgAsync<TaskDone>()).Result));
        gateway.Tell(new Ping(1));
        Assert.Empty((await ExpectMsgAsync<Pong>()).Held);
    }

    [Theory]
    [InlineData(false, "arrived damaged")]
    [InlineData(true, "larger than 1 GiB")]
    public async Task A_model_that_is_not_what_it_claims_fails_its_task(bool claimsHugeSize, string cause)
    {
        IActorRef gateway = Start(_time.Tuning);
        gateway.Tell(Task(1, Model));
        await ExpectMsgAsync<NeedModel>();
        gateway.Tell(new ModelChunk(Model.Hash, 0, claimsHugeSize ? int.MaxValue : 3, [1, 2, 3]));
        Assert.Contains(cause, (await ExpectMsgAsync<TaskFailed>()).Cause);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Jobs_share_a_model_which_goes_when_the_last_has_ended_or_fallen_silent()
    {
        IActorRef gateway = Start(_time.Tuning);
        await SolveAsync(gateway, 1, Model);
        TestProbe other = CreateTestProbe();
        gateway.Tell(Task(1, Model), other);
        await other.ExpectMsgAsync<TaskDone>();

        gateway.Tell(new JobEnded());
        NodeLoad shared = await gateway.Ask<NodeLoad>(new GetLoad());
        Assert.Equal((1, 1), (shared.ModelsHeld, shared.ModelsReceived));
        Assert.True(shared.CacheBytes > 1000);

        await _time.PassAsync(gateway, 16);
        NodeLoad released = await gateway.Ask<NodeLoad>(new GetLoad());
        Assert.Equal((0, 0), (released.ModelsHeld, released.CacheBytes));
    }

    [Fact]
    public async Task A_job_with_many_models_stays_within_the_cache_size()
    {
        const int Limit = 8000;
        IActorRef gateway = Start(_time.Tuning with { CacheBytes = Limit });
        for (int id = 1; id <= 20; id++)
            await SolveAsync(gateway, id, Model.With(Model.Demand.Scale(id)));
        await _time.PassAsync(gateway, 1);
        Assert.InRange((await gateway.Ask<NodeLoad>(new GetLoad())).CacheBytes, 1, Limit);
    }

    private static RunTask Task(long id, TrafficModel model) =>
        new(id, model.Hash, CountLinks.Name, [0, 0, 0, 0], null);

    private async Task SolveAsync(IActorRef gateway, long id, TrafficModel model)
    {
        gateway.Tell(Task(id, model));
        await ExpectMsgAsync<NeedModel>();
        gateway.Tell(new ModelChunk(model.Hash, 0, Encoded.Length, ModelEncoding.Encode(model)));
        await ExpectMsgAsync<TaskDone>();
    }

    private IActorRef Start(Tuning tuning)
    {
        var resources = new WorkerResources(
            new SolverThreads(1),
            new TaskCatalog([CountLinks]),
            new WorkCache(tuning.CacheBytes / 2)
        );
        Sys.RegisterOnTermination(resources.Threads.Dispose);
        IActorRef region = WorkerRegion.StartLocal(Sys, resources);
        return Sys.ActorOf(Props.Create(() => new Gateway(resources, region, "node", "shard", tuning)));
    }
}
