using NetResilience.Analyses.Restoration;
using NetResilience.Networks;
using NetResilience.Reports.Maps;
using static NetResilience.Reports.Names;

namespace NetResilience.Reports.Sections;

/// <summary>The map of <see cref="RestorationReport"/>: the undamaged network, then each plan with flows.</summary>
internal static class RestorationMap
{
    /// <summary>Fewer trips round to zero in the text, and are not drawn.</summary>
    public const double LeastTripsDrawn = 0.005;

    private const int LongestCode = 40;

    public static NetworkMap Of(Network network, RestorationResult result, RepairWording words)
    {
        MapState[] states =
        [
            MapState.Of("Undamaged", result.Undamaged.Links),
            .. result.Equilibria.Select(solved => State(network, solved.Plan, solved.Equilibrium, words)),
        ];
        return new NetworkMap(network, states) { Shown = StateIndex(result, result.Chosen) };
    }

    /// <summary>Null if the result holds no equilibrium of the plan.</summary>
    public static int? StateIndex(RestorationResult result, RepairPlan plan)
    {
        for (int index = 0; index < result.Equilibria.Length; index++)
        {
            if (result.Equilibria[index].Plan.IsSameAs(plan))
                return index + 1;
        }

        return null;
    }

    private static MapState State(Network network, RepairPlan plan, ZonedEquilibrium equilibrium, RepairWording words)
    {
        bool IsUnrepaired(LinkMark mark) => plan.Repairs.All(repair => repair.Link != mark.Link);
        IEnumerable<LinkMark> damaged = MapParts.Damage(network, equilibrium.Links).Where(IsUnrepaired);
        IEnumerable<LinkMark> repaired = plan.Repairs.Select(RepairMark);
        var state = MapState.Of(StateName(plan, words), equilibrium.Links, damaged.Concat(repaired));
        if (plan.Outcome.UnservedDemand >= LeastTripsDrawn)
            return state with { NodeScore = new MapScore("unserved_trips", equilibrium.UnservedFrom) };
        return state;
    }

    private static LinkMark RepairMark(RepairOption repair) =>
        new(repair.Link, MarkKind.Repaired, $"option {repair.Name} adds {Figure(repair.CapacityAdded)}");

    private static string StateName(RepairPlan plan, RepairWording words)
    {
        if (plan.Repairs.IsEmpty)
            return "No repair";
        string code = words.Code(plan);
        if (code.Length <= LongestCode)
            return $"Cost {Figure(plan.Cost)}: {code}";
        string repairs = Phrases.Count(plan.Repairs.Length, "repair");
        return $"Cost {Figure(plan.Cost)}: {repairs}, {RepairWording.Trips(plan.Outcome.UnservedDemand)} unserved";
    }
}
