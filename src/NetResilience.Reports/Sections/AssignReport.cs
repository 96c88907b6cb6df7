using System.Text.Json.Nodes;
using NetResilience.Analyses.Assign;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class AssignReport
{
    /// <param name="undamaged">The same model with nothing closed, for the map to compare with.</param>
    public static Report Of(
        TrafficModel model,
        AssignOptions options,
        AssignResult result,
        AssignResult? undamaged = null
    )
    {
        SolveSummary summary = result.Summary;
        bool isOptimum = options.Objective == Objective.SystemOptimum;
        var details = new List<string>
        {
            $"Relative gap {Figure(summary.RelativeGap)} after {Phrases.Count(summary.Iterations, "iteration")}; Beckmann objective {Figure(summary.Beckmann)}.",
        };
        if (summary.UnservedDemand > 0)
            details.Add($"{Figure(summary.UnservedDemand)} of {Figure(model.Demand.TotalVolume)} trips are unserved.");
        if (model.Demand.IntrazonalVolume > 0)
            details.Add($"{Figure(model.Demand.IntrazonalVolume)} trips stay within their zone and use no link.");
        var warnings = new List<string>();
        if (summary.CutOffDemand > 0)
        {
            warnings.Add(
                $"{Figure(summary.CutOffDemand)} trips have no route; they are unserved and add nothing to the travel time"
            );
        }

        if (summary.StopReason != StopReason.Converged)
        {
            warnings.Add(
                $"the solve stopped early ({Names.Of(summary.StopReason)}) at a relative gap of {Figure(summary.RelativeGap)}"
            );
        }

        return new Report(
            result.Status,
            $"Total travel time at {(isOptimum ? "the system optimum" : "user equilibrium")} is {Figure(summary.TotalTravelTime)}."
        )
        {
            Details = details,
            Warnings = warnings,
            Fields = new JsonObject
            {
                ["objective"] = isOptimum ? "so" : "ue",
                ["closed"] = Json.List(model.Network.Ids(options.ClosedLinks.Order()), id => id),
                ["total_travel_time"] = summary.TotalTravelTime,
                ["beckmann"] = summary.Beckmann,
                ["relative_gap"] = summary.RelativeGap,
                ["total_demand"] = model.Demand.TotalVolume,
                ["intrazonal_demand"] = model.Demand.IntrazonalVolume,
                ["unserved_demand"] = summary.UnservedDemand,
                ["cut_off_demand"] = summary.CutOffDemand,
                ["unserved_cost"] = (options.UnservedCost ?? 0) * summary.UnservedDemand,
                ["total_toll"] = Total(model.Network, result, link => link.Toll),
                ["total_distance"] = Total(model.Network, result, link => link.Length),
                ["iterations"] = summary.Iterations,
                ["stop_reason"] = Names.Of(summary.StopReason),
            },
            Map = new NetworkMap(
                model.Network,
                States(isOptimum ? "System optimum" : "Equilibrium", options, result, undamaged)
            ),
            Tables = [LinkTables.Flows(model.Network, result)],
        };
    }

    private static double Total(Network network, AssignResult result, Func<Link, double> perVehicle)
    {
        double total = 0;
        for (int link = 0; link < network.Links.Length; link++)
            total += perVehicle(network.Links[link]) * result.Flows[link];
        return total;
    }

    private static MapState[] States(string name, AssignOptions options, AssignResult result, AssignResult? undamaged)
    {
        var state = MapState.Of(
            undamaged is null ? name : "After",
            result,
            LinkMark.All(options.ClosedLinks, MarkKind.Closed)
        );
        return undamaged is null ? [state] : [MapState.Of("Before", undamaged), state];
    }
}
