using NetResilience.Analyses.Assign;
using NetResilience.Networks;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Sections.Phrases;

namespace NetResilience.Reports.Sections;

/// <summary>The marks and scores that the maps of several analyses share.</summary>
internal static class MapParts
{
    /// <summary>A mark for each link that has less than its own capacity.</summary>
    public static IEnumerable<LinkMark> Damage(Network network, AssignResult state) =>
        from link in Enumerable.Range(0, network.Links.Length)
        let kept = state.Capacities[link] / network.Links[link].Capacity
        where kept < 1
        select kept == 0
            ? new LinkMark(link, MarkKind.Closed)
            : new LinkMark(link, MarkKind.Damaged, $"{Percent(kept)} of capacity kept");

    public static LinkMark Protection(int link, double share) =>
        new(link, MarkKind.Protected, $"spared {Percent(share)} of its damage");

    /// <summary>Links that are not listed have no value.</summary>
    public static MapScore Score(string name, Network network, IEnumerable<(int Link, double? Value)> listed)
    {
        double[] values = [.. network.Links.Select(_ => double.NaN)];
        foreach ((int link, double? value) in listed)
            values[link] = value ?? double.NaN;
        return new MapScore(name, values);
    }
}
