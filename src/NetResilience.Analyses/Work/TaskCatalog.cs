using System.Collections.Frozen;

namespace NetResilience.Analyses.Work;

/// <summary>The kinds of task that a worker will run. Nothing outside it is ever loaded or run. Immutable.</summary>
public sealed class TaskCatalog(IEnumerable<TaskKind> kinds)
{
    private readonly FrozenDictionary<string, TaskKind> _kinds = kinds
        .ToDictionary(kind => kind.Name)
        .ToFrozenDictionary();

    public IEnumerable<TaskKind> Kinds => _kinds.Values;

    public TaskCatalog With(params IEnumerable<TaskKind> more) => new(Kinds.Concat(more));

    /// <exception cref="NotSupportedException">The kind is not in the catalog.</exception>
    public byte[] Run(string kind, ReadOnlySpan<byte> payload, WorkContext context)
    {
        if (!_kinds.TryGetValue(kind, out TaskKind? known))
            throw new NotSupportedException($"This worker does not know the kind of task '{kind}'.");
        return known.Run(payload, context);
    }
}
