using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster.Sharding;
using NetResilience.Cluster.Hosting;

namespace NetResilience.Cluster.Workers;

/// <summary>Starts the parent of a node's worker entities.</summary>
/// <remarks>
/// Sharding balances the number of shards, not cores or speed. So each node hosts one shard of its
/// own, which never moves, and the job's coordinator does the balancing by its choice of node.
/// </remarks>
internal static class WorkerRegion
{
    public static IActorRef StartSharded(ActorSystem system, WorkerResources resources, string shard, bool isHead)
    {
        // With a role of its own the head shares the shard table with no one, and needs no majority to write it.
        var settings = ClusterShardingSettings.Create(system);
        if (isHead)
            settings = settings.WithRole(AkkaSettings.HeadRole);
        var sharding = ClusterSharding.Get(system);
        return sharding.Start(
            "workers",
            WorkerProps(resources),
            settings,
            new OwnShard(shard),
            new StayWithRequester(),
            PoisonPill.Instance
        );
    }

    /// <summary>The same entities without a cluster, and so without a port.</summary>
    public static IActorRef StartLocal(ActorSystem system, WorkerResources resources) =>
        system.ActorOf(Props.Create(() => new LocalRegion(WorkerProps(resources))), "workers");

    private static Props WorkerProps(WorkerResources resources) => Props.Create(() => new Worker(resources));

    private sealed class LocalRegion : ReceiveActor
    {
        public LocalRegion(Props worker) =>
            Receive<ToWorker>(message =>
            {
                IActorRef entity = Context.Child(message.Entity);
                if (entity.IsNobody())
                    entity = Context.ActorOf(worker, message.Entity);
                entity.Forward(message);
            });
    }

    private sealed class OwnShard(string shard) : IMessageExtractor
    {
        public string? EntityId(object message) => (message as ToWorker)?.Entity;

        public object EntityMessage(object message) => message;

        public string ShardId(object message) => shard;

        public string ShardId(string entityId, object? messageHint = null) => shard;
    }

    private sealed class StayWithRequester : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(
            IActorRef requester,
            string shardId,
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations
        ) => Task.FromResult(requester);

        public Task<IImmutableSet<string>> Rebalance(
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress
        ) => Task.FromResult<IImmutableSet<string>>(ImmutableHashSet<string>.Empty);
    }
}
