using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Every closure that a heuristic has scored, so that none is solved twice however many starts reach it.</summary>
internal sealed class ClosureEvaluator(
    TrafficModel model,
    SearchSpace space,
    int fullSize,
    int listLength,
    AnalysisContext context
)
{
    private readonly Dictionary<Closure, ClosureScore> _scores = [];

    public Incumbents Incumbents { get; } = Incumbents.Empty(space.Keep);

    /// <summary>True once a round was cut short by the time limit.</summary>
    public bool RanOutOfTime { get; private set; }

    /// <summary>Of every closure that was solved, in no set order.</summary>
    public IEnumerable<ClosureOutcome> Outcomes =>
        _scores.Values.Select(score => score.Outcome).OfType<ClosureOutcome>();

    public ClosureScore this[Closure closure] => _scores[closure];

    /// <summary>Scores the closures that are new, as one round. Returns false if time ran out first.</summary>
    public async Task<bool> ScoreAsync(string stage, IEnumerable<Closure> closures)
    {
        Closure[] unseen = [.. closures.Distinct().Where(closure => !_scores.ContainsKey(closure))];
        IEnumerable<ClosureListTask> tasks = unseen
            .Chunk(TaskSizes.SolvesPerTask(model, unseen.Length))
            .Select(chunk => new ClosureListTask(space, chunk, fullSize, listLength));
        int done = 0;
        await foreach (
            ClosureListResult result in context.MapAsync(ClosureListTask.Kind, model, tasks).ConfigureAwait(false)
        )
        {
            Incumbents.Merge(result.Incumbents);
            foreach (ClosureScore score in result.Scores)
                _scores.Add(unseen[done++], score);
            context.Report(stage, done, unseen.Length);
        }

        RanOutOfTime |= done < unseen.Length;
        return !RanOutOfTime;
    }

    /// <summary>Scored closures that cut no trip off, each once, worst first.</summary>
    public IEnumerable<Closure> WorstFirst(IEnumerable<Closure> closures) =>
        closures
            .Distinct()
            .Select(closure => this[closure].Outcome)
            .OfType<ClosureOutcome>()
            .Order(Incumbents.WorstFirst)
            .Select(outcome => outcome.Closure);
}
