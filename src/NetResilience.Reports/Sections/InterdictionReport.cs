using System.Text.Json.Nodes;
using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class InterdictionReport
{
    private const double SameValue = 1e-8;
    private const int TiesNamed = 4;

    public static Report Of(TrafficModel model, InterdictionOptions options, InterdictionResult result)
    {
        Network network = model.Network;
        JsonArray Links(Closure closure) => Json.List(network.Ids(closure.Links), id => id);
        string Listed(Closure closure, string separator = " ") => string.Join(separator, network.Ids(closure.Links));
        ClosureOutcome worst = result.Best[0];
        double before = result.Undamaged.Summary.TotalTravelTime;
        string headline = worst.Closure.Links.IsEmpty
            ? $"No closure was found that {(options.UnservedCost is null ? "cuts no trip off and " : "")}does more harm than none; total travel time stays {Figure(before)}."
            : $"Closing link{(worst.Closure.Links.Length > 1 ? "s" : "")} {Listed(worst.Closure, ", ")} takes total travel time from {Figure(before)} to {Figure(worst.TotalTravelTime)}.";
        var details = new List<string> { $"Method {Names.Of(options.Method)} solved {Figure(result.SetsSolved)} sets of closures." };
        if (result.Best.Skip(1).Where(other => other.Value >= worst.Value * (1 - SameValue)).ToArray() is { Length: > 0 } ties)
            details.Add($"Just as bad: {string.Join("; ", ties.Take(TiesNamed).Select(tie => tie.Closure.Links.IsEmpty ? "none" : Listed(tie.Closure, ", ")))}{(ties.Length > TiesNamed ? "; and more" : "")}.");
        if (options.UnservedCost is not null)
            details.Add($"{Figure(worst.UnservedDemand)} trips stay home, which brings the objective to {Figure(worst.Value)}.");
        if (result.CutSets is [CutSet largest, ..])
            details.Add($"Closures that cut trips off are left out; the worst met ({Listed(largest.Closure, ", ")}) strands {Figure(largest.CutOffDemand)} trips.");
        double stranded = result.Undamaged.Summary.CutOffDemand;

        return new Report(result.Status, headline)
        {
            Details = details,
            LowerBound = result.LowerBound,
            UpperBound = result.UpperBound,
            Warnings = [.. result.Warnings, .. stranded > 0 ? [$"{Figure(stranded)} trips have no route even with nothing closed"] : (string[])[]],
            Fields = new JsonObject
            {
                ["method"] = Names.Of(options.Method),
                ["closures"] = options.Closures,
                ["links"] = Links(worst.Closure),
                ["total_travel_time"] = worst.TotalTravelTime,
                ["base_total_travel_time"] = before,
                ["unserved_demand"] = worst.UnservedDemand,
                ["objective"] = worst.Value,
                ["relative_gap"] = result.Damaged.Summary.RelativeGap,
                ["sets_solved"] = result.SetsSolved,
                ["best"] = Json.List(result.Best, outcome => new JsonObject
                {
                    ["links"] = Links(outcome.Closure),
                    ["total_travel_time"] = outcome.TotalTravelTime,
                    ["unserved_demand"] = outcome.UnservedDemand,
                    ["objective"] = outcome.Value,
                }),
                ["cut_sets"] = Json.List(result.CutSets, cut => new JsonObject { ["links"] = Links(cut.Closure), ["unserved_demand"] = cut.CutOffDemand }),
            },
            Tables =
            [
                LinkTables.Flows(network, result.Damaged, result.Undamaged),
                new ResultTable(
                    "best",
                    ["rank", "links", "total_travel_time", "unserved_demand", "objective"],
                    result.Best.Select((outcome, i) => (Cell[])[i + 1, Listed(outcome.Closure), outcome.TotalTravelTime, outcome.UnservedDemand, outcome.Value])),
                new ResultTable("cut_sets", ["rank", "links", "unserved_demand"], result.CutSets.Select((cut, i) => (Cell[])[i + 1, Listed(cut.Closure), cut.CutOffDemand])),
            ],
        };
    }
}
