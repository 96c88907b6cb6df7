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

    private readonly Dictionary<IActorRef, (List<IWireMessage> Messages, long Bytes)> _waiting = [];

    public void Post(IActorRef recipient, IWireMessage message)
    {
        if (_waiting.Count == 0)
            owner.Tell(FlushOutbox.Instance, ActorRefs.NoSender);
        long bytes = SmallFields + BodyBytes(message);
        if (
            _waiting.TryGetValue(recipient, out (List<IWireMessage> Messages, long Bytes) earlier)
            && earlier.Bytes + bytes <= Framing.ChunkBytes
        )
        {
            earlier.Messages.Add(message);
            _waiting[recipient] = (earlier.Messages, earlier.Bytes + bytes);
            return;
        }

        if (earlier.Messages is not null)
            Send(recipient, earlier.Messages, earlier.Bytes);
        _waiting[recipient] = ([message], bytes);
    }

    /// <summary>The owner calls this on <see cref="FlushOutbox"/>, and before it stops.</summary>
    public void Flush()
    {
        foreach ((IActorRef recipient, (List<IWireMessage> messages, long bytes)) in _waiting)
            Send(recipient, messages, bytes);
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

    private void Send(IActorRef recipient, List<IWireMessage> messages, long bytes)
    {
        IWireMessage whole = messages is [IWireMessage only]
            ? only
            : new MessageBatch([.. messages.Select(WireSerializer.Encode)]);
        foreach (IWireMessage frame in bytes <= Framing.ChunkBytes + SmallFields ? [whole] : Framing.Split(whole))
            recipient.Tell(frame, owner);
    }
}

/// <summary>An actor's reminder to itself, behind what is in its mailbox.</summary>
internal sealed record FlushOutbox
{
    public static FlushOutbox Instance { get; } = new();
}
