using MemoryPack;
using NetResilience.Networks;

namespace NetResilience.Analyses.Work;

/// <summary>A kind of task, as the workers that run it see it.</summary>
public abstract class TaskKind(string name)
{
    /// <summary>
    /// Such as <c>closure-list/1</c>. Journals find results by name and payload, so the number must
    /// rise whenever the layout or meaning of the task or its result changes.
    /// </summary>
    public string Name => name;

    public abstract byte[] Run(ReadOnlySpan<byte> payload, WorkContext context);
}

/// <summary>
/// A kind of task and the function that runs it, which must be pure: its result may depend on the
/// task and the model alone, never on the clock, the machine or what ran before.
/// </summary>
/// <remarks>
/// Both types must be <c>[MemoryPackable]</c>. Equal tasks must encode to equal bytes, so a task may
/// hold no struct with padding, such as a <c>double?</c> or a tuple of an int and a double.
/// </remarks>
/// <param name="affinity">See <see cref="WorkItem.Affinity"/>.</param>
public sealed class TaskKind<TTask, TResult>(
    string name,
    Func<TTask, WorkContext, TResult> run,
    Func<TTask, int>? affinity = null
) : TaskKind(name)
{
    public override byte[] Run(ReadOnlySpan<byte> payload, WorkContext context)
    {
        byte[]? result = null;
        try
        {
            result = MemoryPackSerializer.Serialize(run(Decode<TTask>(payload), context));
            return result;
        }
        finally
        {
            context.ReturnLoans(hasSucceeded: result is not null);
        }
    }

    internal WorkItem ItemOf(TrafficModel model, TTask task) =>
        new(model, Name, MemoryPackSerializer.Serialize(task), affinity?.Invoke(task));

    internal async Task<TResult> RunAsync(
        IWorkPool pool,
        TrafficModel model,
        TTask task,
        CancellationToken cancellation
    )
    {
        byte[] result = await pool.RunAsync(ItemOf(model, task), cancellation).ConfigureAwait(false);
        return Decode<TResult>(result);
    }

    private T Decode<T>(ReadOnlySpan<byte> bytes) =>
        MemoryPackSerializer.Deserialize<T>(bytes)
        ?? throw new InvalidDataException($"A message of '{Name}' is empty.");
}
