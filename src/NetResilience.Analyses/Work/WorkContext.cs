using NetResilience.Networks;

namespace NetResilience.Analyses.Work;

/// <summary>What a running task can reach.</summary>
/// <param name="modelKey">Names the model in the cache, which drops its entries by that name.</param>
public sealed class WorkContext(TrafficModel model, object modelKey, WorkCache cache, CancellationToken cancellation)
{
    private readonly List<IdleObjects.Loan> _loans = [];

    public TrafficModel Model => model;

    /// <summary>Fires when the result is no longer wanted.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>The threads that the task may keep busy. Its result must not depend on them.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>
    /// A value shared by the node's tasks on this model. It may be dropped at any time, so
    /// <paramref name="create"/> must be a pure function of the model and the <paramref name="key"/>,
    /// and the value must be safe to read from several threads.
    /// </summary>
    /// <param name="bytes">About how much memory the value holds.</param>
    public T Cached<T>(object key, Func<T> create, Func<T, long> bytes)
        where T : class => cache.Get(modelKey, key, create, bytes);

    /// <summary>
    /// A working object, such as a solver, that this task has to itself. An earlier task may have used it, so no result
    /// may depend on its state.
    /// </summary>
    internal T Borrow<T>(object key, Func<T> create)
        where T : class
    {
        IdleObjects.Loan loan = cache.Idle.Borrow(modelKey, (key, typeof(T)), create);
        _loans.Add(loan);
        return (T)loan.Value;
    }

    /// <summary>Ends a task's loans.</summary>
    internal void ReturnLoans(bool hasSucceeded)
    {
        foreach (IdleObjects.Loan loan in _loans)
            cache.Idle.Return(loan, hasSucceeded);
        _loans.Clear();
    }
}
