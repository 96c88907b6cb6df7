using NetResilience.Networks;

namespace NetResilience.Analyses.Work;

/// <summary>A task in the form that pools carry.</summary>
/// <param name="Kind">The <see cref="TaskKind.Name"/>.</param>
/// <param name="Affinity">Tasks with the same value tend to run where the last one did, to reuse its cache.</param>
public sealed record WorkItem(TrafficModel Model, string Kind, byte[] Payload, int? Affinity = null);

/// <summary>
/// Somewhere that tasks run: threads, or a cluster. Analyses use it through
/// <see cref="AnalysisContext"/>. Implementations are thread-safe.
/// </summary>
public interface IWorkPool
{
    /// <summary>How many tasks a caller should keep submitted for the pool to stay busy. It may change.</summary>
    int Window { get; }

    /// <summary>The task's encoded result.</summary>
    /// <exception cref="TaskFailedException">The task threw, and is not tried again.</exception>
    Task<byte[]> RunAsync(WorkItem item, CancellationToken cancellation);

    /// <summary>True if the pool has the task's result from an earlier run, and would not solve it again.</summary>
    bool IsStored(WorkItem item) => false;
}
