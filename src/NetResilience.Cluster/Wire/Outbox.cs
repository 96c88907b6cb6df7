using Akka.Actor;

namespace NetResilience.Cluster.Wire;

/// <summary>
/// An actor's outgoing messages, in order. Those for one recipient that are posted while the actor
/// works through its mailbox leave together, since a frame costs Akka far more than its bytes do.
/// Large ones leave in fragments, since Akka would drop them without telling the sender.
/// </summary>
internal sealed class Outbox(IActorRef owner)
{
    // Allows for a message's small fields.
    private const int SmallFields = 300;

    private readonly Dictionary<IActorRef, Batch> _waiting = [];

    public void Post(IActorRef recipient, IWireMessage message)
    {
        if (_waiting.Count == 0)
            owner.Tell(FlushOutbox.Instance, ActorRefs.NoSender);
        long bytes = SmallFields + BodyBytes(message);
        if (_waiting.TryGetValue(recipient, out Batch earlier))
        {
            if (earlier.Bytes + bytes <= Framing.ChunkBytes)
            {
                earlier.Messages.Add(message);
                _waiting[recipient] = earlier with { Bytes = earlier.Bytes + bytes };
                return;
            }

            Send(recipient, earlier);
        }

        _waiting[recipient] = new Batch([message], bytes);
    }

    /// <summary>The owner calls this on <see cref="FlushOutbox"/>, and before it stops.</summary>
    public void Flush()
    {
        foreach ((IActorRef recipient, Batch batch) in _waiting)
            Send(recipient, batch);
        _waiting.Clear();
    }

    private static long BodyBytes(IWireMessage message) =>
        message switch
        {
            RunTask task => task.Payload.Length,
            TaskDone done => done.Result.Length,
            TaskFailed failure => 3L * failure.Cause.Length,
            ModelChunk chunk => chunk.Bytes.Length,
            _ => 0,
        };

    private void Send(IActorRef recipient, Batch batch)
    {
        IWireMessage whole =
            batch.Messages.Count == 1
                ? batch.Messages[0]
                : new MessageBatch([.. batch.Messages.Select(WireSerializer.Encode)]);
        if (batch.Bytes <= Framing.ChunkBytes + SmallFields)
        {
            recipient.Tell(whole, owner);
            return;
        }

        foreach (IWireMessage fragment in Framing.Split(whole))
            recipient.Tell(fragment, owner);
    }

    private readonly record struct Batch(List<IWireMessage> Messages, long Bytes);
}

/// <summary>An actor's message to itself, which it gets after those that are already in its mailbox.</summary>
internal sealed record FlushOutbox
{
    public static FlushOutbox Instance { get; } = new();
}
