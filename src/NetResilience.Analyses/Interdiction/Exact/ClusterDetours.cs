using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Interdiction.Exact;

/// <summary>Closes targets in a <see cref="DetourFlow"/>, trying ever wider detours.</summary>
internal sealed class ClusterDetours
{
    // A detour is good enough if it takes only this share of what is allowed.
    private const double EasyShare = 0.1;

    // In the unit of TaskSizes.WorkPerSolve, where trying a usual way takes 1.
    private const int SearchWork = 4;

    private const int UsualWays = 3;
    private const int FinePortions = 6;

    // From the link's own ends outwards; see DetourEnds.
    private static readonly int?[] Widths = [null, 0, 1, 3];

    private readonly DetourFlow _flow;
    private readonly Dictionary<long, int[]> _knownWays = [];

    // By target: its bypasses in the undamaged network, which spare most searches. Null for a road of two links.
    private readonly Bypass[]?[] _usualWays;

    public ClusterDetours(SearchSpace space, WorkContext context, ClosureSolver solver, DetourFlow flow)
    {
        _flow = flow;
        Bypass[]?[] FindUsualWays()
        {
            flow.Reset(
                context.Model.Network.Capacities(),
                solver.Baseline.Flows,
                solver.Baseline.Summary.UnservedDemand
            );
            var ways = new Bypass[]?[solver.Baseline.Flows.Length];
            foreach (int target in solver.Targets.All.Where(target => solver.Targets.LinksOf(target).Length == 1))
                ways[target] = flow.Bypasses(target, UsualWays);
            return ways;
        }

        _usualWays = context.Cached(space.Digest(), FindUsualWays, ways => 400L * ways.Length);
    }

    /// <summary>So far, in the unit of <see cref="TaskSizes.WorkPerSolve"/>.</summary>
    public long Work { get; private set; }

    /// <summary>
    /// By the first attempt that stays below the limit; otherwise nothing changes. It reuses ways from earlier calls,
    /// so it is only for the last target of a closure.
    /// </summary>
    public bool TryCloseLast(int target, double limit)
    {
        _flow.KnownWays = _knownWays;
        bool isClosed = TryClose(target, limit);
        _flow.KnownWays = null;
        return isClosed;
    }

    private bool TryClose(int target, double limit)
    {
        if (TryUsualWay(target, limit))
            return true;
        foreach (int? width in Widths)
        {
            if (TryClose(target, portions: 1, width, limit))
                return true;
            if (!_flow.FoundNoWay && TryClose(target, FinePortions, width, limit))
                return true;
        }

        return false;
    }

    /// <summary>Leaves as much room as it can for further targets, whatever was closed earlier and undone.</summary>
    public bool TryCloseCheaply(int target, double limit)
    {
        if (!double.IsFinite(limit))
            return limit > 0 && TryClose(target, limit);

        DetourFlow.Mark mark = _flow.Save();
        double easy = Math.Min(limit, mark.Beckmann + EasyShare * (limit - mark.Beckmann));
        if (TryUsualWay(target, easy))
            return true;

        (int Portions, int? Width)? best = null;
        double least = limit;
        foreach (int? width in Widths)
        {
            foreach (int portions in (ReadOnlySpan<int>)[1, FinePortions])
            {
                if (!TryClose(target, portions, width, least))
                {
                    if (_flow.FoundNoWay)
                        break;
                    continue;
                }

                if (_flow.Beckmann < easy)
                    return true;
                best = (portions, width);
                least = _flow.Beckmann;
                _flow.Undo(mark);
            }
        }

        return best is { } attempt && TryClose(target, attempt.Portions, attempt.Width, limit);
    }

    private bool TryUsualWay(int target, double limit)
    {
        foreach (Bypass bypass in _usualWays[target] ?? [])
        {
            Work++;
            if (_flow.TryCloseAlong(target, bypass, limit))
                return true;
        }

        return false;
    }

    private bool TryClose(int target, int portions, int? width, double limit)
    {
        Work += SearchWork * (portions + 2 * (width ?? 0));
        return _flow.TryClose(target, portions, limit, width);
    }
}
