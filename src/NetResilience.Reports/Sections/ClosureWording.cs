using System.Text.Json.Nodes;
using NetResilience.Analyses.Assign;
using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

/// <summary>What the reports of <c>interdict</c> and <c>fortify</c> say alike about closures.</summary>
internal sealed class ClosureWording(Network network, ClosureRules rules)
{
    /// <summary>What R and Q count.</summary>
    public string Units => rules.BothDirections ? "roads" : "links";

    /// <summary>What a closure's value is called.</summary>
    public string ValueName => rules.UnservedCost is null ? "Total travel time" : "Travel time and unserved trips";

    public static string[] Warnings(IEnumerable<string> own, AssignResult undamaged) =>
        undamaged.Summary.CutOffDemand is > 0 and double stranded
            ? [.. own, $"{Figure(stranded)} trips have no route even with nothing closed"]
            : [.. own];

    public JsonArray Ids(IEnumerable<int> links) => Json.List(network.Ids(links), id => id);

    /// <summary>For a cell of a table.</summary>
    public string Spaced(IEnumerable<int> links) => string.Join(' ', network.Ids(links));

    /// <summary>"link 4", "links 4, 7" or "no link".</summary>
    public string Named(IEnumerable<int> links) =>
        network.Ids(links) switch
        {
            [] => "no link",
            [string id] => $"link {id}",
            string[] ids => $"links {string.Join(", ", ids)}",
        };

    /// <summary>"closing link 4", or "damaging" where a link keeps some capacity.</summary>
    public string Closing(Closure closure, AssignResult damaged) =>
        $"{(closure.Links.Any(link => damaged.Capacities[link] > 0) ? "damaging" : "closing")} {Named(closure.Links)}";

    /// <summary>The lines on trips that stay home or are cut off.</summary>
    public IEnumerable<string> Unserved(ClosureOutcome worst, IReadOnlyList<CutSet> cutSets, bool areComplete)
    {
        if (rules.UnservedCost is not null)
            yield return $"{Figure(worst.UnservedDemand)} trips stay home, which brings the objective to {Figure(worst.Value)}.";
        if (cutSets is [CutSet largest, ..])
            yield return $"Closures that cut trips off are left out; the worst{(areComplete ? "" : " met")} ({Named(largest.Closure.Links)}) strands {Figure(largest.CutOffDemand)} trips.";
    }

    /// <summary>The fields that say what may be closed, and what the worst closure does.</summary>
    public JsonObject Fields(string method, ClosureOutcome worst, AssignResult undamaged, AssignResult damaged) =>
        new()
        {
            ["method"] = method,
            ["closures"] = rules.Closures,
            ["links"] = Ids(worst.Closure.Links),
            ["total_travel_time"] = worst.TotalTravelTime,
            ["base_total_travel_time"] = undamaged.Summary.TotalTravelTime,
            ["unserved_demand"] = worst.UnservedDemand,
            ["objective"] = worst.Value,
            ["relative_gap"] = damaged.Summary.RelativeGap,
        };

    public JsonObject Fields(ClosureOutcome outcome) =>
        new()
        {
            ["links"] = Ids(outcome.Closure.Links),
            ["total_travel_time"] = outcome.TotalTravelTime,
            ["unserved_demand"] = outcome.UnservedDemand,
            ["objective"] = outcome.Value,
        };

    public JsonArray List(IEnumerable<CutSet> cutSets) =>
        Json.List(cutSets, cut => new JsonObject
        {
            ["links"] = Ids(cut.Closure.Links),
            ["unserved_demand"] = cut.CutOffDemand,
        });

    public ResultTable Table(IEnumerable<CutSet> cutSets) =>
        new(
            "cut_sets",
            ["rank", "links", "unserved_demand"],
            cutSets.Select((cut, i) => (Cell[])[i + 1, Spaced(cut.Closure.Links), cut.CutOffDemand])
        );
}
