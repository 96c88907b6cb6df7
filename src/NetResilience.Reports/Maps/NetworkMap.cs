using NetResilience.Analyses.Assign;
using NetResilience.Networks;

namespace NetResilience.Reports.Maps;

/// <summary>What the map of <c>report.html</c> and <c>links.geojson</c> show.</summary>
/// <param name="States">At least one; the first is "before", which the others are compared with.</param>
public sealed record NetworkMap(Network Network, IReadOnlyList<MapState> States)
{
    /// <summary>The state that the map opens on and that <c>links.geojson</c> holds. Default: the last.</summary>
    public int? Shown { get; init; }

    /// <summary>Figures by link that can colour the map instead of volume / capacity. It opens on the first.</summary>
    public IReadOnlyList<MapScore> Scores { get; init; } = [];

    internal int ShownIndex => Shown ?? States.Count - 1;
}

/// <summary>The flow and the capacity of every link. A link without capacity is always drawn as closed.</summary>
/// <param name="Name">The label of its button, such as "Before".</param>
public sealed record MapState(string Name, IReadOnlyList<double> Flows, IReadOnlyList<double> Capacities)
{
    public IReadOnlyList<LinkMark> Marks { get; init; } = [];

    /// <summary>By link. Default: those of the links' delay functions at these flows and capacities.</summary>
    public IReadOnlyList<double>? TravelTimes { get; init; }

    /// <summary>A figure by node, such as unserved trips, drawn as circles.</summary>
    public MapScore? NodeScore { get; init; }

    public static MapState Of(string name, AssignResult equilibrium, params IEnumerable<LinkMark> marks) =>
        new(name, equilibrium.Flows, equilibrium.Capacities) { Marks = [.. marks] };

    /// <summary>Not a number for a closed link.</summary>
    internal double TravelTime(Network network, int link)
    {
        if (Capacities[link] == 0)
            return double.NaN;
        return TravelTimes?[link] ?? network.Links[link].Delay.TravelTime(Flows[link], Capacities[link]);
    }
}

/// <param name="Name">A field name such as <c>delay_ratio</c>.</param>
/// <param name="Values">One that is not finite means "no value".</param>
public sealed record MapScore(string Name, IReadOnlyList<double> Values);

/// <param name="Link">Index into the network's links. A link may have several marks.</param>
/// <param name="Note">Shown on hovering, such as "1 lane added".</param>
public sealed record LinkMark(int Link, MarkKind Kind, string? Note = null)
{
    public static IEnumerable<LinkMark> All(IEnumerable<int> links, MarkKind kind) =>
        links.Select(link => new LinkMark(link, kind));
}

public enum MarkKind
{
    Closed,

    /// <summary>Has lost part of its capacity.</summary>
    Damaged,

    Protected,

    Widened,

    Repaired,
}
