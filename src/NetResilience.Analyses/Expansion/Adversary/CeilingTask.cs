using MemoryPack;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>A proven upper bound on a plan's worst case, from the worst case of one fixed routing.</summary>
/// <param name="Worst">The worst disruption known.</param>
[MemoryPackable]
internal sealed partial record CeilingTask(Threat Threat, double[] Added, int[] Worst)
{
    public static TaskKind<CeilingTask, double> Kind { get; } =
        new("expansion-ceiling/1", (task, context) => task.Run(context));

    private double Run(WorkContext context)
    {
        if (Threat.Flow == FlowModel.Ue)
            return UnderEquilibrium(context);
        using var routing = new RobustRouting(Threat, Added, context);
        return routing.Solve(Threat).Ceiling;
    }

    // With largest power p, the objective at equilibrium is at most (p + 1) × the Beckmann value of any
    // feasible flow − p × the cost on free-flow routes. The flow need not be an equilibrium itself.
    private double UnderEquilibrium(WorkContext context)
    {
        (TrafficModel model, Network network) = (context.Model, context.Model.Network);
        using var level = new EquilibriumLevel(context, Threat.Settings);
        double power = network
            .Links.Where(link => link.Delay.DelayAtCapacity > 0)
            .Select(link => link.Delay.Power)
            .DefaultIfEmpty(0)
            .Max();
        double freeFlowCost = new CheapestRoutes(model).Total(
            [.. network.Links.Select(link => link.Delay.FreeFlowTime + model.FixedCost(link))],
            Threat.Settings.UnservedCost
        );
        double Bound(int[] routedFor)
        {
            Traffic traffic = level.Solve(Threat.Capacities(network, Added, routedFor));
            double Term(int link, int lost) =>
                traffic.Flows[link] is > 0 and double flow
                    ? network.Links[link].Delay.Integral(flow, Threat.Capacity(network, link, Added[link], lost))
                        + flow * model.FixedCost(network.Links[link])
                    : 0;
            return (power + 1) * (Threat.Ceiling(Term) + (traffic.Objective - traffic.TotalTravelTime))
                - power * freeFlowCost;
        }

        return Math.Min(Bound(Worst), Bound(Threat.Most));
    }
}
