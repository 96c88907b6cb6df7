using System.Runtime.CompilerServices;
using Akka.Actor;
using NetResilience.Cluster.Head;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster;

/// <summary>
/// An operator's connection to a cluster's head. Every method throws <see cref="ClusterException"/> if the head does
/// not answer.
/// </summary>
public sealed class ClusterClient : IAsyncDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.5);

    private readonly Endpoint _head;
    private readonly ActorSystem _system;
    private readonly ActorSelection _registry;

    private ClusterClient(Endpoint head, ActorSystem system, ActorSelection registry)
    {
        _head = head;
        _system = system;
        _registry = registry;
    }

    public static async Task<ClusterClient> ConnectAsync(
        Endpoint head,
        ConnectionOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var settings = new AkkaSettings(options ?? new ConnectionOptions());
        (ActorSystem system, ActorSelection registry) = await HeadConnection
            .CallAsync(head, settings, cancellation)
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
        long last = 0;
        while (true)
        {
            EventsReply reply = await AskAsync<EventsReply>(new GetEvents(last), cancellation).ConfigureAwait(false);
            foreach (ClusterEventInfo entry in reply.Events)
            {
                last = entry.Number;
                yield return entry;
            }

            if (!follow)
                yield break;
            await Task.Delay(PollInterval, cancellation).ConfigureAwait(false);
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
        CommandReply reply = await AskAsync<CommandReply>(command, cancellation).ConfigureAwait(false);
        if (reply.Refusal is not null)
            throw new InputException(reply.Refusal);
    }

    private async Task<TAnswer> AskAsync<TAnswer>(IWireMessage question, CancellationToken cancellation)
        where TAnswer : class, IWireMessage
    {
        TAnswer? answer = await HeadConnection
            .AskAsync<TAnswer>(_registry, question, cancellation)
            .ConfigureAwait(false);
        return answer ?? throw new ClusterException($"the head at {_head} has stopped answering");
    }
}
