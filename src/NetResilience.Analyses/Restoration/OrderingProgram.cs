using System.Collections.Immutable;

namespace NetResilience.Analyses.Restoration;

/// <summary>
/// The best order of jobs, by dynamic programming over those done and the time left on those under way.
/// </summary>
/// <param name="excess">The loss for each unit of time, by the set of finished jobs, which has a bit for each.</param>
internal sealed class OrderingProgram(double[] durations, int crews, double[] excess)
{
    private readonly Dictionary<State, Continuation> _known = [];

    public int[] BestOrder() => [.. Best(new State(0, [])).Order];

    private Continuation Best(State now)
    {
        if (now.Done == excess.Length - 1)
            return new Continuation(0, []);
        if (_known.TryGetValue(now, out Continuation best))
            return best;
        int[] waiting = [.. Enumerable.Range(0, durations.Length).Where(now.IsWaiting)];
        if (waiting.Length == 0 || now.UnderWay.Length >= crews)
            return AfterNextEnd(now);
        best = waiting.Select(job => AfterStarting(now, job)).MinBy(choice => choice.Loss);
        _known[now] = best;
        return best;
    }

    private Continuation AfterStarting(State now, int job)
    {
        Continuation rest = Best(new State(now.Done, [.. now.UnderWay.Append((durations[job], job)).Order()]));
        return new Continuation(rest.Loss, rest.Order.Push(job));
    }

    private Continuation AfterNextEnd(State now)
    {
        (double wait, int ended) = now.UnderWay[0];
        (double, int)[] underWay = [.. now.UnderWay.Skip(1).Select(work => (work.Left - wait, work.Job))];
        Continuation rest = Best(new State(now.Done | 1 << ended, underWay));
        return new Continuation(rest.Loss + wait * excess[now.Done], rest.Order);
    }

    /// <summary>The jobs still to start, the next on top, and the loss from now until all have ended.</summary>
    private readonly record struct Continuation(double Loss, ImmutableStack<int> Order);

    /// <param name="Done">A bit for each job.</param>
    /// <param name="UnderWay">The next to end comes first.</param>
    private sealed record State(int Done, (double Left, int Job)[] UnderWay)
    {
        public bool IsWaiting(int job) => (Done >> job & 1) == 0 && !Array.Exists(UnderWay, work => work.Job == job);

        public bool Equals(State? other) => Done == other?.Done && UnderWay.AsSpan().SequenceEqual(other.UnderWay);

        public override int GetHashCode() => UnderWay.Aggregate(Done, HashCode.Combine);
    }
}
