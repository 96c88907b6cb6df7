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
    private readonly Targets _targets;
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
    }

    /// <summary>The Beckmann objective, with the penalty for the unserved trips.</summary>
    public double Beckmann { get; private set; }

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
    public bool TryClose(int target, int portions, double limit)
    {
        Mark mark = Save();
        int[] links = _targets.LinksOf(target);
        Span<double> displaced = stackalloc double[links.Length];
        for (int i = 0; i < links.Length; i++)
        {
            displaced[i] = _links[links[i]].Flow;
            Beckmann -= _links[links[i]].Integral;
            Set(links[i], 0, _targets.DamagedCapacity(links[i]));
        }

        // What is left of a sum after nearly all of it is taken away is mostly rounding.
        Beckmann += 1e-14 * mark.Beckmann;
        bool fits = Beckmann < limit;
        for (int i = 0; i < links.Length; i++)
        {
            for (int portion = 0; portion < portions && fits && displaced[i] > 0; portion++)
                fits = TrySend(links[i], displaced[i] / portions, limit);
        }

        if (!fits)
            Undo(mark);
        return fits;
    }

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

    // Sends trips round a link, or leaves them unserved if that is cheaper. True if Beckmann stays below the limit.
    private bool TrySend(int around, double trips, double limit)
    {
        double penalty = _unservedCost * trips;
        double mostCost = Math.Min(limit - Beckmann, penalty);
        bool found = _finder.TryFind(around, new AddedCost(this, trips), mostCost, out ReadOnlySpan<int> detour);
        if (found)
        {
            foreach (int link in detour)
            {
                State before = _links[link];
                Beckmann += Set(link, before.Flow + trips, before.Capacity) - before.Integral;
            }
        }
        else
        {
            Beckmann += penalty;
        }

        return Beckmann < limit;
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
