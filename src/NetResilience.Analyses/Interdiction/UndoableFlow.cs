using NetResilience.Networks;

namespace NetResilience.Analyses.Interdiction;

/// <summary>Link flows and capacities, with their Beckmann objective and a log of the changes.</summary>
internal abstract class UndoableFlow
{
    private readonly Curve[] _curves;
    private readonly List<Change> _changes = [];

    protected UndoableFlow(TrafficModel model, SolveSettings settings)
    {
        UnservedCost = settings.UnservedCost;
        _curves =
        [
            .. model.Network.Links.Select(link => new Curve(
                link.Delay.FreeFlowTime + model.FixedCost(link),
                link.Delay.DelayAtCapacity / (link.Delay.Power + 1),
                link.Delay.Power
            )),
        ];
        Links = new State[_curves.Length];
    }

    /// <summary>The Beckmann objective, with the penalty for the unserved trips.</summary>
    public double Beckmann { get; protected set; }

    protected double UnservedCost { get; }

    protected State[] Links { get; }

    /// <summary>Takes a feasible flow, and forgets every mark.</summary>
    public void Reset(ReadOnlySpan<double> capacities, ReadOnlySpan<double> flows, double unserved)
    {
        Load(capacities, flows, unserved);
        _changes.Clear();
    }

    /// <summary>Takes a feasible flow, as a change that can be undone.</summary>
    public void Load(ReadOnlySpan<double> capacities, ReadOnlySpan<double> flows, double unserved)
    {
        Beckmann = double.IsFinite(UnservedCost) ? UnservedCost * unserved : 0;
        for (int link = 0; link < Links.Length; link++)
            Beckmann += Set(link, flows[link], capacities[link]);
    }

    public Mark Save() => new(_changes.Count, Beckmann);

    public void Undo(Mark mark)
    {
        for (int i = _changes.Count - 1; i >= mark.Changes; i--)
            Links[_changes[i].Link] = _changes[i].Before;
        _changes.RemoveRange(mark.Changes, _changes.Count - mark.Changes);
        Beckmann = mark.Beckmann;
    }

    /// <summary>About what the closures since the mark add to total travel time, if no other traffic moves.</summary>
    public double TimeAddedSince(Mark mark)
    {
        double added = Beckmann - mark.Beckmann;
        foreach ((int link, State before, _) in FirstChangesSince(mark))
        {
            State after = Links[link];
            double delayRise = after.Integral - before.Integral - _curves[link].Base * (after.Flow - before.Flow);
            added += _curves[link].Power * delayRise;
        }

        return added;
    }

    /// <summary>The links that the closures since the mark have changed or rest on.</summary>
    /// <param name="share">Of all closures that will be made together, the least part that these are.</param>
    /// <param name="limit">
    /// The links that are only loaded may be shared if <see cref="Beckmann"/> stays below this when their rise is taken
    /// as the share of that from the added flow over the share. By convexity such rises bound that of any sum of flows.
    /// </param>
    public Footprint FootprintSince(Mark mark, double share, double limit)
    {
        Change[] changes = [.. FirstChangesSince(mark)];
        double shared = Beckmann;
        foreach ((int link, State before, _) in changes)
        {
            State after = Links[link];
            if (after.Flow <= before.Flow)
                continue;
            double scaled = Integral(link, before.Flow + (after.Flow - before.Flow) / share, after.Capacity);
            shared += Math.Max(share * (scaled - before.Integral) - (after.Integral - before.Integral), 0);
        }

        int[] region = Array.ConvertAll(changes, change => change.Link);
        if (!(shared < limit))
            return new Footprint(region, Core: region);
        IEnumerable<Change> exclusive = _changes.Skip(mark.Changes).Where(change => !change.IsLoad);
        return new Footprint(region, [.. exclusive.Select(change => change.Link).Distinct()]);
    }

    /// <summary>The link's flow. A link that has any is then in the core of a footprint.</summary>
    protected double NoteFlowOn(int link)
    {
        if (Links[link].Flow > 0)
            _changes.Add(new Change(link, Links[link], IsLoad: false));
        return Links[link].Flow;
    }

    protected void Send(ReadOnlySpan<int> way, double trips)
    {
        foreach (int link in way)
        {
            State before = Links[link];
            Beckmann += Set(link, before.Flow + trips, before.Capacity, isLoad: true) - before.Integral;
        }
    }

    protected double Set(int link, double flow, double capacity, bool isLoad = false)
    {
        _changes.Add(new Change(link, Links[link], isLoad));
        Links[link] = new State(flow, capacity, flow == 0 ? 0 : Integral(link, flow, capacity));
        return Links[link].Integral;
    }

    protected double Integral(int link, double flow, double capacity)
    {
        ref Curve curve = ref _curves[link];
        if (curve.Scale == 0)
            return flow * curve.Base;
        return flow * (curve.Base + curve.Scale * PortableMath.Pow(flow / capacity, curve.Power));
    }

    private IEnumerable<Change> FirstChangesSince(Mark mark) =>
        _changes.Skip(mark.Changes).DistinctBy(change => change.Link);

    public readonly record struct Mark(int Changes, double Beckmann);

    protected readonly record struct State(double Flow, double Capacity, double Integral);

    /// <param name="IsLoad">True if a detour only added flow.</param>
    private readonly record struct Change(int Link, State Before, bool IsLoad);

    // A link's Beckmann term is flow × (Base + Scale × load^Power).
    private readonly record struct Curve(double Base, double Scale, double Power);

    protected readonly struct AddedCost(UndoableFlow flow, double trips) : DetourFinder.ILinkCost
    {
        public double Of(int link)
        {
            ref State state = ref flow.Links[link];
            return state.Capacity == 0
                ? double.PositiveInfinity
                : double.MaxNative(flow.Integral(link, state.Flow + trips, state.Capacity) - state.Integral, 0);
        }
    }
}
