using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Search;

/// <summary>
/// Best-first branch and bound on a work pool. Each round hands the most promising open branches to tasks, which
/// search them for a limited effort and return what they left unexplored. An instance runs one search.
/// </summary>
internal abstract class BranchAndBound<TBranch, TTask, TResult>(
    TaskKind<TTask, TResult> kind,
    TrafficModel model,
    AnalysisContext context
)
    where TBranch : class
{
    // Ties go to the older branch, so that the order does not depend on the queue's implementation.
    private readonly PriorityQueue<TBranch, (double Priority, long Age)> _open = new();
    private long _opened;

    protected AnalysisContext Context => context;

    protected int OpenCount => _open.Count;

    /// <summary>Lower goes first.</summary>
    protected abstract double PriorityOf(TBranch branch);

    /// <summary>Cuts some open branches into tasks; see <see cref="TakeBest"/>.</summary>
    protected abstract TTask[] NextRound();

    protected abstract IEnumerable<TBranch> BranchesOf(TTask task);

    /// <summary>Updates the incumbents and opens what the task left unexplored. Called in task order.</summary>
    protected abstract void Fold(TTask task, TResult result);

    /// <summary>Searches until no branch is open or time is up.</summary>
    /// <param name="root">May run into overtime, so that there is a bound to give.</param>
    /// <returns>The best branch that is still open; null if the search finished.</returns>
    protected async Task<TBranch?> ExploreAsync(TTask root)
    {
        await RunRoundAsync([root], context.WithOvertime()).ConfigureAwait(false);
        while (_open.Count > 0 && !context.TimeIsUp)
            await RunRoundAsync(NextRound(), context).ConfigureAwait(false);
        return _open.Count > 0 ? _open.Peek() : null;
    }

    protected void Open(IEnumerable<TBranch> branches)
    {
        foreach (TBranch branch in branches)
            _open.Enqueue(branch, (PriorityOf(branch), _opened++));
    }

    /// <summary>Removes up to <paramref name="count"/> open branches, best first.</summary>
    protected TBranch[] TakeBest(int count)
    {
        var taken = new TBranch[Math.Min(count, _open.Count)];
        for (int i = 0; i < taken.Length; i++)
            taken[i] = _open.Dequeue();
        return taken;
    }

    private async Task RunRoundAsync(TTask[] round, AnalysisContext within)
    {
        int done = 0;
        await foreach (TResult result in within.MapAsync(kind, model, round).ConfigureAwait(false))
        {
            Fold(round[done], result);
            done++;
        }

        // The branches of tasks that the time limit cut off still count in the bound.
        Open(round.Skip(done).SelectMany(BranchesOf));
    }
}
