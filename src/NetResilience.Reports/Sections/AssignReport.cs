using NetResilience.Analyses.Assign;
using NetResilience.Assignment;
using NetResilience.Networks;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

public static class AssignReport
{
    // One equilibrium is compared with no other, so it bears a looser gap than the other analyses do.
    private const double LoosestQuietGap = 1e-6;

    /// <param name="undamaged">The same model with nothing closed, for the map to compare with.</param>
    public static Report Of(
        TrafficModel model,
        AssignOptions options,
        AssignResult result,
        AssignResult? undamaged = null
    )
    {
        bool isOptimum = options.Objective == Objective.SystemOptimum;
        string state = isOptimum ? "the system optimum" : "user equilibrium";
        string stateName = isOptimum ? "System optimum" : "Equilibrium";
        return new Report(result.Status, Headline(state, options, result.Summary))
        {
            Details = Details(model.Demand, result.Summary),
            Warnings = Warnings(options, result.Summary),
            Fields = AssignFields.Of(model, options, result).Serialize(),
            Map = new NetworkMap(model.Network, States(stateName, options, result, undamaged)),
            Tables = [LinkTables.Flows(model.Network, result)],
        };
    }

    private static string Headline(string state, AssignOptions options, SolveSummary summary)
    {
        bool pricesTrips = options.UnservedCost is not null && summary.UnservedDemand > 0;
        double value = summary.TotalTravelTime + (options.UnservedCost ?? 0) * summary.UnservedDemand;
        string measure = Phrases.Capitalised(Phrases.Measure(pricesTrips));
        return $"{measure} at {state} is {Figure(value)}{Phrases.WithUnserved(summary.UnservedDemand)}.";
    }

    private static List<string> Details(Demand demand, SolveSummary summary)
    {
        string gap = Figure(summary.RelativeGap);
        string iterations = Phrases.Count(summary.Iterations, "iteration");
        List<string> details =
        [
            $"Relative gap {gap} after {iterations}; Beckmann objective {Figure(summary.Beckmann)}.",
        ];
        if (summary.UnservedDemand > 0)
        {
            details.Add(
                $"{Figure(summary.UnservedDemand)} of {Figure(demand.TotalVolume)} trips are unserved. "
                    + $"The others take {Figure(summary.TotalTravelTime)}."
            );
        }

        if (demand.IntrazonalVolume > 0)
            details.Add($"{Figure(demand.IntrazonalVolume)} trips stay within their zone and use no link.");
        return details;
    }

    private static List<string> Warnings(AssignOptions options, SolveSummary summary)
    {
        var warnings = new List<string>();
        if (summary.CutOffDemand > 0)
        {
            string trips = Figure(summary.CutOffDemand);
            warnings.Add($"{trips} trips have no route; they are unserved and add nothing to the travel time");
        }

        if (summary.StopReason != StopReason.Converged)
        {
            string reason = Names.Of(summary.StopReason);
            warnings.Add($"the solve stopped early ({reason}) at a relative gap of {Figure(summary.RelativeGap)}");
        }
        else if (summary.RelativeGap > LoosestQuietGap)
        {
            warnings.Add(
                $"at a relative gap of {Figure(summary.RelativeGap)} the totals can be off by many times that share, "
                    + "and link flows by far more"
            );
        }

        if (
            options is { Objective: Objective.SystemOptimum, Elasticity: not 0 }
            && summary.UnservedDemand > summary.CutOffDemand
        )
        {
            warnings.Add(
                "at the system optimum a trip is made only if it is worth its marginal cost, with the delay to others, "
                    + "while demand is anchored at the undamaged user equilibrium; so trips go unserved "
                    + "even with nothing closed"
            );
        }

        return warnings;
    }

    private static MapState[] States(string name, AssignOptions options, AssignResult result, AssignResult? undamaged)
    {
        IEnumerable<LinkMark> closed = LinkMark.All(options.ClosedLinks, MarkKind.Closed);
        if (undamaged is null)
            return [MapState.Of(name, result, closed)];
        return [MapState.Of("Before", undamaged), MapState.Of("After", result, closed)];
    }
}
