using NetResilience.Analyses.Search;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Scores closures for the heuristics, each once however many starts reach it.</summary>
/// <param name="fullSize">Closures of this size cannot grow, and get no restricted candidate lists.</param>
/// <param name="listLength">Of the restricted candidate lists.</param>
internal sealed class ClosureEvaluator(
    TrafficModel model,
    SearchSpace space,
    int fullSize,
    int listLength,
    AnalysisContext context
) : CachingEvaluator<Closure, ClosureScore>
{
    public Incumbents Incumbents { get; } = Incumbents.Empty(space.Keep);

    /// <summary>True once a round was cut short by the time limit.</summary>
    public bool RanOutOfTime { get; private set; }

    /// <summary>Of every closure that was solved, in no set order.</summary>
    public IEnumerable<ClosureOutcome> Outcomes => Values.Select(score => score.Outcome).OfType<ClosureOutcome>();

    /// <summary>Scores the closures that are new, as one round, unless it sets <see cref="RanOutOfTime"/>.</summary>
    public async Task ScoreAsync(string stage, IEnumerable<Closure> closures)
    {
        bool finished = await SolveUnknownAsync(closures, context, stage).ConfigureAwait(false);
        RanOutOfTime |= !finished;
    }

    /// <summary>Scores a few closures although time is up. False if even the overtime has run out.</summary>
    public Task<bool> ScoreInOvertimeAsync(IEnumerable<Closure> closures) =>
        SolveUnknownAsync(closures, context.WithOvertime(), stage: null);

    /// <summary>Takes what another search found. If that did not finish, time has run out.</summary>
    public async Task AdoptAsync(Incumbents found, bool isFinished)
    {
        Incumbents.Merge(found);
        await ScoreAsync("the worst single links", found.Worst.Select(outcome => outcome.Closure))
            .ConfigureAwait(false);
        RanOutOfTime |= !isFinished;
    }

    /// <summary>Scored closures that cut no trip off, each once, worst first.</summary>
    public IEnumerable<Closure> WorstFirst(IEnumerable<Closure> closures) =>
        closures
            .Distinct()
            .Select(closure => this[closure].Outcome)
            .OfType<ClosureOutcome>()
            .Order(Incumbents.WorstFirst)
            .Select(outcome => outcome.Closure);

    protected override int BatchSize(long count) => TaskSizes.SolvesPerTask(model, count);

    protected override async IAsyncEnumerable<ClosureScore[]> SolveBatchesAsync(
        IEnumerable<Closure[]> batches,
        AnalysisContext within
    )
    {
        var tasks = batches.Select(batch => new ClosureListTask(space, batch, fullSize, listLength));
        var results = within.MapAsync(ClosureListTask.Kind, model, tasks);
        await foreach (ClosureListResult result in results.ConfigureAwait(false))
        {
            Incumbents.Merge(result.Incumbents);
            yield return result.Scores;
        }
    }
}
