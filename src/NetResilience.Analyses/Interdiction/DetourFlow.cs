using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Link flows that stay feasible as targets close, for a tiny part of the cost of an equilibrium: the traffic
/// of a closed link is sent from its tail to its head by another way, or is left unserved.
/// </summary>
/// <remarks>
/// A detoured trip may pass a node twice, and an unserved one is not taken off its other links. So the
/// contract is that some feasible flow is nowhere above this one, and <see cref="UndoableFlow.Beckmann"/> is at least
/// that flow's.
/// </remarks>
internal sealed class DetourFlow : UndoableFlow
{
    // What is left of a sum after nearly all of it is taken away is mostly rounding.
    private const double Rounding = 1e-14;

    // A known way is cheap if it takes only this share of what is left below the limit.
    private const double KnownWayShare = 0.2;

    private readonly Targets _targets;
    private readonly Predicate<int> _isOpen;
    private readonly DetourFinder _finder;

    public DetourFlow(TrafficModel model, Targets targets, SolveSettings settings)
        : base(model, settings)
    {
        _targets = targets;
        _finder = new DetourFinder(model.Network);
        _isOpen = link => Links[link].Capacity > 0;
    }

    /// <summary>Null unless a detour may begin before its link and end after it.</summary>
    public DetourEnds? Ends { get; init; }

    /// <summary>
    /// If set, the last way found between each two nodes, which is taken again without a search while it is cheap.
    /// </summary>
    public Dictionary<long, int[]>? KnownWays { get; set; }

    /// <summary>True if the last search for a detour failed for want of any way, and not for its cost.</summary>
    public bool FoundNoWay => _finder.FoundNoWay;

    /// <summary>
    /// Closes the target if that leaves <see cref="UndoableFlow.Beckmann"/> below the limit; otherwise nothing changes.
    /// </summary>
    /// <param name="portions">
    /// Each takes the way that is then cheapest, so more of them spread the traffic better.
    /// </param>
    /// <param name="junctions">
    /// Null for a detour between each link's own ends; otherwise see <see cref="DetourEnds.Find"/>.
    /// </param>
    public bool TryClose(int target, int portions, double limit, int? junctions = null)
    {
        Mark mark = Save();
        _finder.FoundNoWay = false;
        int[] links = _targets.LinksOf(target);
        Span<double> displaced = stackalloc double[links.Length];
        for (int i = 0; i < links.Length; i++)
        {
            displaced[i] = Links[links[i]].Flow;
            Beckmann -= Links[links[i]].Integral;
            Set(links[i], 0, _targets.DamagedCapacity(links[i]));
        }

        Beckmann += Rounding * mark.Beckmann;
        bool fits = Beckmann < limit;
        for (int i = 0; i < links.Length && fits; i++)
        {
            if (displaced[i] == 0)
                continue;
            (int tail, int head) = _finder.EndsOf(links[i]);
            fits = junctions is { } passed
                ? TrySendWidely(links[i], displaced[i], portions, passed, limit)
                : TrySend(tail, head, displaced[i], portions, limit);
        }

        if (!fits)
            Undo(mark);
        return fits;
    }

    /// <summary>As <see cref="TryClose"/>, for a link that is a target by itself, and without a search.</summary>
    public bool TryCloseAlong(int link, Bypass bypass, double limit)
    {
        double trips = Links[link].Flow;
        if (trips > 0 && !Array.TrueForAll(bypass.Way, _isOpen))
            return false;

        Mark mark = Save();
        Beckmann += Rounding * Beckmann - Links[link].Integral;
        Set(link, 0, _targets.DamagedCapacity(link));
        if (trips > 0)
        {
            foreach (int other in bypass.Chain)
                NoteFlowOn(other);
            Send(bypass.Way, trips);
        }

        bool fits = Beckmann < limit;
        if (!fits)
            Undo(mark);
        return fits;
    }

    /// <summary>
    /// The cheapest bypasses for all of a link's traffic, each without the middle link of any before it. There may be
    /// fewer than are wanted.
    /// </summary>
    public Bypass[] Bypasses(int link, int count)
    {
        (int from, int[] before) = ChainOf(link, isUpstream: true);
        (int to, int[] after) = ChainOf(link, isUpstream: false);
        Mark mark = Save();
        var costs = new AddedCost(this, Math.Max(Links[link].Flow, 1e-6));
        Set(link, 0, capacity: 0);
        List<Bypass> found = [];
        while (
            found.Count < count
            && from != to
            && _finder.TryFind(from, to, costs, double.PositiveInfinity, out ReadOnlySpan<int> way)
        )
        {
            found.Add(new Bypass([.. before, .. after], way.ToArray()));
            Set(way[0], 0, capacity: 0);
        }

        Undo(mark);
        return [.. found];
    }

    /// <summary>
    /// How much closing the target would add to <see cref="UndoableFlow.Beckmann"/>; infinite if there is no way round
    /// it.
    /// </summary>
    public double Harm(int target)
    {
        Mark mark = Save();
        bool hasDetour = TryClose(target, portions: 2, double.PositiveInfinity);
        double harm = hasDetour ? Beckmann - mark.Beckmann : double.PositiveInfinity;
        Undo(mark);
        return harm;
    }

    /// <summary>
    /// What closing the target costs without looking for a detour. Traffic stays on what is left of a link or
    /// is left unserved, which adds <c>Rise</c>; where it can do neither it is <c>Displaced</c>.
    /// </summary>
    public (double Rise, double Displaced) Exposure(int target)
    {
        double rise = 0;
        double displaced = 0;
        foreach (int link in _targets.LinksOf(target))
        {
            double flow = Links[link].Flow;
            double capacity = _targets.DamagedCapacity(link);
            if (flow == 0)
                continue;
            if (capacity == 0 && double.IsPositiveInfinity(UnservedCost))
            {
                displaced += flow;
            }
            else
            {
                double staying =
                    capacity == 0 ? double.PositiveInfinity : Integral(link, flow, capacity) - Links[link].Integral;
                rise += Math.Min(UnservedCost * flow, staying);
            }
        }

        return (rise, displaced);
    }

    /// <summary>
    /// The most that so many more trips can add, on any routes that remain after any further closures.
    /// </summary>
    public double WorstRerouting(double trips) =>
        trips == 0 ? 0 : _finder.BoundOnDearestRoute(link => WorstRise(link, trips));

    // What the trips add on a link at the least capacity that it can have and still be open.
    private double WorstRise(int link, double trips)
    {
        double kept = _targets.DamagedCapacity(link);
        double capacity = kept > 0 ? kept : Links[link].Capacity;
        double flow = Links[link].Flow;
        return capacity == 0 ? 0 : Integral(link, flow + trips, capacity) - Integral(link, flow, capacity);
    }

    // Which trips go from which end to which is not known, so each pair of ends gets the most that it can have.
    private bool TrySendWidely(int link, double trips, int portions, int junctions, double limit)
    {
        List<DetourEnds.End> starts = Ends!.Find(link, trips, isUpstream: true, junctions, NoteFlowOn);
        List<DetourEnds.End> ends = Ends.Find(link, trips, isUpstream: false, junctions, NoteFlowOn);
        foreach (DetourEnds.End start in starts)
        {
            foreach (DetourEnds.End end in ends)
            {
                double most = Math.Min(start.Trips, end.Trips);
                if (
                    !TrySend(
                        start.Node,
                        end.Node,
                        most,
                        Math.Max((int)Math.Ceiling(portions * (most / trips)), 1),
                        limit
                    )
                )
                {
                    return false;
                }
            }
        }

        return true;
    }

    // The end of the link's chain, whatever the flows, and the links in both directions up to there.
    private (int End, int[] Links) ChainOf(int link, bool isUpstream)
    {
        List<int> asked = [];
        double Note(int other)
        {
            asked.Add(other);
            return 1;
        }

        int end = Ends!.Find(link, trips: 1, isUpstream, junctions: 0, Note).Single().Node;
        int AskedAt(int other) => isUpstream ? _finder.EndsOf(other).Head : _finder.EndsOf(other).Tail;
        return (end, [.. asked.Where(other => AskedAt(other) != end)]);
    }

    private bool TrySend(int from, int to, double trips, int portions, double limit)
    {
        bool fits = true;
        for (int portion = 0; portion < portions && fits && from != to; portion++)
            fits = TrySendPortion(from, to, trips / portions, limit);
        return fits;
    }

    // Sends trips by the cheapest way, or leaves them unserved if that is cheaper. True if Beckmann stays below the
    // limit.
    private bool TrySendPortion(int from, int to, double trips, double limit)
    {
        double penalty = UnservedCost * trips;
        double mostCost = Math.Min(limit - Beckmann, penalty);
        long ends = (long)from * int.MaxValue + to;
        if (KnownWays?.GetValueOrDefault(ends) is { } known && CostAlong(known, trips) < KnownWayShare * mostCost)
        {
            Send(known, trips);
            return Beckmann < limit;
        }

        bool found = _finder.TryFind(from, to, new AddedCost(this, trips), mostCost, out ReadOnlySpan<int> detour);
        if (found && KnownWays is not null)
            KnownWays[ends] = detour.ToArray();
        if (found)
            Send(detour, trips);
        else
            Beckmann += penalty;
        return Beckmann < limit;
    }

    private double CostAlong(int[] way, double trips)
    {
        var costs = new AddedCost(this, trips);
        double sum = 0;
        foreach (int link in way)
            sum += costs.Of(link);
        return sum;
    }
}
