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
    public string ValueName => rules.UnservedCost is null ? "Total travel time" : "Travel time and unserved trips";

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
        if (rules.UnservedCost is not null)
        {
            string trips = Figure(worst.UnservedDemand);
            yield return $"{trips} trips stay home, which brings the objective to {Figure(worst.Value)}.";
        }

        if (cutSets.Count > 0)
        {
            CutSet largest = cutSets[0];
            string subject = areComplete ? "the worst" : "the worst met";
            yield return $"Closures that cut trips off are left out; {subject} ({Named(largest.Closure.Links)}) "
                + $"strands {Figure(largest.CutOffDemand)} trips.";
        }
    }
}
