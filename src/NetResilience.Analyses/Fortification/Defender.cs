using NetResilience.Analyses.Interdiction;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Fortification;

/// <summary>
/// The best plan against a list of closures. A better plan must protect a target of the worst closure
/// left, so the search branches on those alone (Scaparra and Church 2008).
/// </summary>
internal sealed class Defender
{
    private readonly ClosureOutcome[] _known;
    private readonly AnalysisContext _context;
    private readonly HashSet<int> _plan = [];
    private readonly HashSet<int> _ruledOut = [];
    private readonly HashSet<int> _packed = [];
    private (Closure Plan, double Value) _best = (Closure.None, double.PositiveInfinity);
    private bool _ranOutOfTime;

    private Defender(ClosureOutcome[] known, AnalysisContext context)
    {
        _known = known;
        _context = context;
    }

    /// <summary>
    /// The plan of at most so many targets whose worst known closure is mildest, and that closure's value; null if time
    /// ran out.
    /// </summary>
    /// <param name="known">Must hold the closure of nothing.</param>
    public static (Closure Plan, double Value)? BestPlan(
        IEnumerable<ClosureOutcome> known,
        int count,
        AnalysisContext context
    )
    {
        var defender = new Defender([.. known.Order(Incumbents.WorstFirst)], context);
        defender.Search(0, count);
        return defender._ranOutOfTime ? null : defender._best;
    }

    // The plan already prevents every closure before the given one.
    private void Search(int worst, int left)
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        while (IsPrevented(worst))
            worst++;
        if (_known[worst].Value < _best.Value)
            _best = (new Closure([.. _plan.Order()]), _known[worst].Value);
        if (left == 0)
            return;
        _ranOutOfTime |= _context.TimeIsUp;
        if (_ranOutOfTime || !CouldImprove(worst, left))
            return;

        // Plans with an earlier choice are covered by that choice's branch.
        int[] choices = [.. _known[worst].Closure.Links.Where(target => !_ruledOut.Contains(target))];
        foreach (int target in choices)
        {
            _plan.Add(target);
            Search(worst, left - 1);
            _plan.Remove(target);
            _ruledOut.Add(target);
        }

        _ruledOut.ExceptWith(choices);
    }

    // A packing bound: to beat the incumbent, a plan must prevent every closure as bad as the incumbent's worst,
    // and closures that share no target need a protected target each.
    private bool CouldImprove(int worst, int left)
    {
        _packed.Clear();
        for (int i = worst; i < _known.Length && _known[i].Value >= _best.Value; i++)
        {
            if (IsPrevented(i) || _known[i].Closure.Links.Any(_packed.Contains))
                continue;
            int before = _packed.Count;
            _packed.UnionWith(_known[i].Closure.Links.Where(target => !_ruledOut.Contains(target)));
            left--;
            if (_packed.Count == before || left < 0)
                return false;
        }

        return true;
    }

    private bool IsPrevented(int closure) => _known[closure].Closure.Links.Any(_plan.Contains);
}
