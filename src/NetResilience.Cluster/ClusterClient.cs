using System.Runtime.CompilerServices;
using Akka.Actor;
using NetResilience.Cluster.Head;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster;

/// <summary>An operator's line to a cluster's head. Every method throws <see cref="ClusterException"/> if the head does not answer.</summary>
public sealed class ClusterClient : IAsyncDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.5);

    private readonly Endpoint _head;
    private readonly ActorSystem _system;
    private readonly ActorSelection _registry;

    private ClusterClient(Endpoint head, ActorSystem system, ActorSelection registry) =>
        (_head, _system, _registry) = (head, system, registry);

    public static async Task<ClusterClient> ConnectAsync(
        Endpoint head,
        ConnectionOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        (ActorSystem system, ActorSelection registry) = await HeadConnection
            .CallAsync(head, new AkkaSettings(options ?? new ConnectionOptions()), cancellation)
            .ConfigureAwait(false);
        return new ClusterClient(head, system, registry);
    }

    public async Task<ClusterStatus> GetStatusAsync(CancellationToken cancellation = default)
    {
        StatusReply reply = await AskAsync<StatusReply>(new GetStatus(), cancellation).ConfigureAwait(false);
        return new ClusterStatus(reply.Members, reply.Jobs);
    }

    /// <summary>The events that the head still has, and with <paramref name="follow"/> each new one.</summary>
    public async IAsyncEnumerable<ClusterEventInfo> GetEventsAsync(
        bool follow,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        for (long last = 0; ; await Task.Delay(PollInterval, cancellation).ConfigureAwait(false))
        {
            foreach (
                ClusterEventInfo entry in (
                    await AskAsync<EventsReply>(new GetEvents(last), cancellation).ConfigureAwait(false)
                ).Events
            )
            {
                last = entry.Number;
                yield return entry;
            }

            if (!follow)
                yield break;
        }
    }

    /// <exception cref="InputException">There is no such job.</exception>
    public Task CancelJobAsync(string id, CancellationToken cancellation = default) =>
        SendCommandAsync(new CancelJob(id), cancellation);

    /// <summary>Stops a worker for good. Its tasks go to the others.</summary>
    /// <param name="atOnce">Marks it down without waiting for it to leave, which also works if it is frozen.</param>
    /// <exception cref="InputException">There is no such worker.</exception>
    public Task RemoveNodeAsync(Endpoint node, bool atOnce, CancellationToken cancellation = default) =>
        SendCommandAsync(new RemoveNode(node.Resolve().ToString(), atOnce), cancellation);

    /// <summary>Stops every node, the head last.</summary>
    public Task ShutDownAsync(CancellationToken cancellation = default) =>
        SendCommandAsync(new RemoveNode(null, AtOnce: false), cancellation);

    public async ValueTask DisposeAsync() => await _system.Terminate().ConfigureAwait(false);

    private async Task SendCommandAsync(IWireMessage command, CancellationToken cancellation)
    {
        if ((await AskAsync<CommandReply>(command, cancellation).ConfigureAwait(false)).Refusal is { } refusal)
            throw new InputException(refusal);
    }

    private async Task<TAnswer> AskAsync<TAnswer>(IWireMessage question, CancellationToken cancellation)
        where TAnswer : class, IWireMessage =>
        await HeadConnection.AskAsync<TAnswer>(_registry, question, cancellation).ConfigureAwait(false)
        ?? throw new ClusterException($"the head at {_head} has stopped answering");
}
