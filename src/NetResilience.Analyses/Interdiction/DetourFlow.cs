using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>
/// Link flows that stay feasible as targets close, for a tiny part of the cost of an equilibrium: the traffic
/// of a closed link is sent from its tail to its head by another way, or is left unserved.
/// </summary>
/// <remarks>
/// A detoured trip may pass a node twice, and an unserved one is not taken off its other links. So the
/// contract is that some feasible flow is nowhere above this one, and <see cref="Beckmann"/> is at least that flow's.
/// </remarks>
internal sealed class DetourFlow
{
    // What is left of a sum after nearly all of it is taken away is mostly rounding.
    private const double Rounding = 1e-14;

    // A known way is cheap if it takes only this share of what is left below the limit.
    private const double KnownWayShare = 0.2;

    private readonly Targets _targets;
    private readonly Predicate<int> _isOpen;
    private readonly double _unservedCost;
    private readonly Curve[] _curves;
    private readonly State[] _links;
    private readonly DetourFinder _finder;
    private readonly List<(int Link, State Before)> _changes = [];

    public DetourFlow(TrafficModel model, Targets targets, SolveSettings settings)
    {
        _targets = targets;
        _unservedCost = settings.UnservedCost;
        _finder = new DetourFinder(model.Network);
        _curves =
        [
            .. model.Network.Links.Select(link => new Curve(
                link.Delay.FreeFlowTime + model.FixedCost(link),
                link.Delay.DelayAtCapacity / (link.Delay.Power + 1),
                link.Delay.Power
            )),
        ];
        _links = new State[_curves.Length];
        _isOpen = link => _links[link].Capacity > 0;
    }

    /// <summary>The Beckmann objective, with the penalty for the unserved trips.</summary>
    public double Beckmann { get; private set; }

    /// <summary>Null unless a detour may begin before its link and end after it.</summary>
    public DetourEnds? Ends { get; init; }

    /// <summary>
    /// If set, the last way found between each two nodes, which is taken again without a search while it is cheap.
    /// </summary>
    public Dictionary<long, int[]>? KnownWays { get; set; }

    /// <summary>True if the last search for a detour failed for want of any way, and not for its cost.</summary>
    public bool FoundNoWay => _finder.FoundNoWay;

    /// <summary>Takes a feasible flow, and forgets every mark.</summary>
    public void Reset(ReadOnlySpan<double> capacities, ReadOnlySpan<double> flows, double unserved)
    {
        Load(capacities, flows, unserved);
        _changes.Clear();
    }

    /// <summary>Takes a feasible flow, as a change that can be undone.</summary>
    public void Load(ReadOnlySpan<double> capacities, ReadOnlySpan<double> flows, double unserved)
    {
        Beckmann = double.IsFinite(_unservedCost) ? _unservedCost * unserved : 0;
        for (int link = 0; link < _links.Length; link++)
            Beckmann += Set(link, flows[link], capacities[link]);
    }

    public Mark Save() => new(_changes.Count, Beckmann);

    public void Undo(Mark mark)
    {
        for (int i = _changes.Count - 1; i >= mark.Changes; i--)
            _links[_changes[i].Link] = _changes[i].Before;
        _changes.RemoveRange(mark.Changes, _changes.Count - mark.Changes);
        Beckmann = mark.Beckmann;
    }

    /// <summary>
    /// Closes the target if that leaves <see cref="Beckmann"/> below the limit; otherwise nothing changes.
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
            displaced[i] = _links[links[i]].Flow;
            Beckmann -= _links[links[i]].Integral;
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
        double trips = _links[link].Flow;
        if (trips > 0 && !Array.TrueForAll(bypass.Way, _isOpen))
            return false;

        Mark mark = Save();
        Beckmann += Rounding * Beckmann - _links[link].Integral;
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
        var costs = new AddedCost(this, Math.Max(_links[link].Flow, 1e-6));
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

    /// <summary>About what the closures since the mark add to total travel time, if no other traffic moves.</summary>
    public double TimeAddedSince(Mark mark)
    {
        double added = Beckmann - mark.Beckmann;
        foreach ((int link, State before) in _changes.Skip(mark.Changes).DistinctBy(change => change.Link))
        {
            State after = _links[link];
            double delayRise = after.Integral - before.Integral - _curves[link].Base * (after.Flow - before.Flow);
            added += _curves[link].Power * delayRise;
        }

        return added;
    }

    /// <summary>The links that the closures since the mark have changed or rest on, some of them twice.</summary>
    public IEnumerable<int> LinksSince(Mark mark) => _changes.Skip(mark.Changes).Select(change => change.Link);

    /// <summary>
    /// How much closing the target would add to <see cref="Beckmann"/>; infinite if there is no way round it.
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
            double flow = _links[link].Flow;
            double capacity = _targets.DamagedCapacity(link);
            if (flow == 0)
                continue;
            if (capacity == 0 && double.IsPositiveInfinity(_unservedCost))
            {
                displaced += flow;
            }
            else
            {
                double staying =
                    capacity == 0 ? double.PositiveInfinity : Integral(link, flow, capacity) - _links[link].Integral;
                rise += Math.Min(_unservedCost * flow, staying);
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
        double capacity = kept > 0 ? kept : _links[link].Capacity;
        double flow = _links[link].Flow;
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

    private double NoteFlowOn(int link)
    {
        if (_links[link].Flow > 0)
            _changes.Add((link, _links[link]));
        return _links[link].Flow;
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
        double penalty = _unservedCost * trips;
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

    private void Send(ReadOnlySpan<int> way, double trips)
    {
        foreach (int link in way)
        {
            State before = _links[link];
            Beckmann += Set(link, before.Flow + trips, before.Capacity) - before.Integral;
        }
    }

    private double Set(int link, double flow, double capacity)
    {
        _changes.Add((link, _links[link]));
        _links[link] = new State(flow, capacity, flow == 0 ? 0 : Integral(link, flow, capacity));
        return _links[link].Integral;
    }

    private double Integral(int link, double flow, double capacity)
    {
        ref Curve curve = ref _curves[link];
        if (curve.Scale == 0)
            return flow * curve.Base;
        return flow * (curve.Base + curve.Scale * PortableMath.Pow(flow / capacity, curve.Power));
    }

    public readonly record struct Mark(int Changes, double Beckmann);

    private readonly record struct State(double Flow, double Capacity, double Integral);

    // A link's Beckmann term is flow × (Base + Scale × load^Power).
    private readonly record struct Curve(double Base, double Scale, double Power);

    private readonly struct AddedCost(DetourFlow flow, double trips) : DetourFinder.ILinkCost
    {
        public double Of(int link)
        {
            ref State state = ref flow._links[link];
            return state.Capacity == 0
                ? double.PositiveInfinity
                : double.MaxNative(flow.Integral(link, state.Flow + trips, state.Capacity) - state.Integral, 0);
        }
    }
}
