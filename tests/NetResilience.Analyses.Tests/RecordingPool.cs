using System.Collections.Concurrent;
using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Tests;

/// <summary>A pool that remembers the tasks that it was given.</summary>
internal sealed class RecordingPool : IWorkPool
{
    private readonly ThreadWorkPool _inner = new(2);
    private readonly ConcurrentQueue<WorkItem> _items = [];

    public int Window => _inner.Window;

    public IEnumerable<TTask> Tasks<TTask, TResult>(TaskKind<TTask, TResult> kind) =>
        _items
            .Where(item => item.Kind == kind.Name)
            .Select(item => MemoryPackSerializer.Deserialize<TTask>(item.Payload)!);

    public Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation)
    {
        _items.Enqueue(item);
        return _inner.RunAsync(item, cancellation);
    }
}
