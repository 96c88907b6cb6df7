using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

/// <summary>What the reports of <c>interdict</c> and <c>fortify</c> both say about closures.</summary>
internal sealed class ClosureWording(Network network, ClosureRules rules)
{
    /// <summary>What is closed or protected.</summary>
    public string Units => rules.BothDirections ? "roads" : "links";

    /// <summary>What a closure's value is called.</summary>
    public string ValueName => TripPrice is null ? "Total travel time" : "Travel time and unserved trips";

    /// <summary>Of a trip that is not made; null if closures that cut trips off are left out.</summary>
    public double? TripPrice => rules.UnservedCost ?? rules.CutOffCost;

    /// <summary>An analysis's own warnings, and one more if the undamaged network cuts trips off.</summary>
    public static string[] Warnings(IEnumerable<string> own, AssignResult undamaged)
    {
        double cutOff = undamaged.Summary.CutOffDemand;
        return cutOff > 0 ? [.. own, $"{Figure(cutOff)} trips have no route even with nothing closed"] : [.. own];
    }

    /// <summary>"link 4", "links 4, 7" or "no link".</summary>
    public string Named(IEnumerable<int> links)
    {
        string[] ids = network.Ids(links);
        return ids.Length switch
        {
            0 => "no link",
            1 => $"link {ids[0]}",
            _ => $"links {string.Join(", ", ids)}",
        };
    }

    /// <summary>"closing link 4", or "damaging" where a link keeps some capacity.</summary>
    public string Closing(Closure closure, AssignResult damaged)
    {
        string verb = closure.Links.Any(link => damaged.Capacities[link] > 0) ? "damaging" : "closing";
        return $"{verb} {Named(closure.Links)}";
    }

    /// <summary>The sentences on trips that are unserved or cut off.</summary>
    public IEnumerable<string> Unserved(ClosureOutcome worst, IReadOnlyList<CutSet> cutSets, bool areComplete)
    {
        if (TripPrice is { } price && worst.UnservedDemand > 0)
        {
            yield return $"Each unserved trip counts {Figure(price)}; the trips that are made take "
                + $"{Figure(worst.TotalTravelTime)}.";
        }

        if (cutSets.Count == 0)
            yield break;

        string largest =
            $"{(areComplete ? "the worst" : "the worst met")} ({Named(cutSets[0].Closure.Links)}) "
            + $"strands {Figure(cutSets[0].CutOffDemand)} trips.";
        yield return TripPrice is null
            ? $"Closures that cut trips off are left out; {largest}"
            : $"Of the closures that cut trips off, {largest}";
    }

    /// <summary>
    /// A warning if cut sets were left out of the search, with the harm that they do to the other trips.
    /// </summary>
    public IEnumerable<string> LeftOut(IReadOnlyList<CutSet> cutSets)
    {
        if (TripPrice is not null || cutSets.Count == 0)
            yield break;

        CutSet slowest = cutSets.MaxBy(cutSet => cutSet.TotalTravelTime)!;
        string others = slowest == cutSets[0] ? "" : $", and {Harm(slowest)}";
        yield return "closures that cut trips off were left out, and may be worse than any that is reported: "
            + $"{Harm(cutSets[0])}{others}; give a `cut-off-cost` to search them too";
    }

    private string Harm(CutSet cutSet)
    {
        string rest = cutSet.TotalTravelTime is { } time ? $" and leaves the rest a travel time of {Figure(time)}" : "";
        return $"closing {Named(cutSet.Closure.Links)} cuts {Figure(cutSet.CutOffDemand)} trips off{rest}";
    }
}
