using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses;

/// <summary>Ways of running a round that several analyses share.</summary>
internal static class Rounds
{
    /// <summary>For work that is finished whatever the time limit.</summary>
    public static AnalysisContext Untimed(this AnalysisContext context) =>
        context with
        {
            TimeLimit = CancellationToken.None,
        };

    /// <summary>
    /// Cuts items into batches in their order. Release 0.1.0 cut them in <paramref name="formerOrder"/>, so any such
    /// batch that its journal has is kept, and comes first.
    /// </summary>
    public static T[][] Batches<T>(IEnumerable<T> items, IEnumerable<T> formerOrder, int size, Func<T[], bool> isStored)
    {
        T[][] stored = [.. formerOrder.Chunk(size).Where(isStored)];
        return [.. stored, .. items.Except(stored.SelectMany(batch => batch)).Chunk(size)];
    }

    /// <summary>
    /// Joins the lists that the tasks return, in order. If time runs out, there are fewer than <paramref name="total"/>
    /// items.
    /// </summary>
    public static async Task<List<TItem>> GatherAsync<TTask, TItem>(
        this AnalysisContext context,
        TaskKind<TTask, TItem[]> kind,
        TrafficModel model,
        IEnumerable<TTask> tasks,
        string stage,
        int total
    )
    {
        var items = new List<TItem>(total);
        await foreach (TItem[] some in context.MapAsync(kind, model, tasks).ConfigureAwait(false))
        {
            items.AddRange(some);
            context.Report(stage, items.Count, total);
        }

        return items;
    }
}
