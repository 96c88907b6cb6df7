using MemoryPack;
using NetResilience.Analyses.Expansion.Flow;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Adversary;

/// <summary>A proven upper bound on a plan's worst case, from the worst case of one fixed routing.</summary>
/// <param name="Worst">The worst disruption known.</param>
[MemoryPackable]
internal sealed partial record UpperBoundTask(AdversaryProblem Adversary, double[] Added, int[] Worst)
{
    public static TaskKind<UpperBoundTask, double> Kind { get; } =
        new("expansion-ceiling/1", (task, context) => task.Run(context));

    private double Run(WorkContext context)
    {
        if (Adversary.Flow == FlowModel.Ue)
            return UnderEquilibrium(context);
        using var routing = new RobustRouting(Adversary, Added, context);
        return routing.Solve(Adversary).UpperBound;
    }

    // With largest power p, the objective at equilibrium is at most (p + 1) × the Beckmann value of any
    // feasible flow − p × the cost on free-flow routes. The flow need not be an equilibrium itself.
    private double UnderEquilibrium(WorkContext context)
    {
        TrafficModel model = context.Model;
        using var level = new EquilibriumLowerLevel(context, Adversary.Settings);
        double power = LargestPower(model.Network);
        double[] freeFlowPrices = CheapestRoutes.FreeFlowPrices(model);
        double freeFlowCost = new CheapestRoutes(model).Total(freeFlowPrices, Adversary.Settings.UnservedCost);

        double BoundFromFlowsUnder(int[] lost)
        {
            Traffic traffic = level.Solve(Adversary.Capacities(model.Network, Added, lost));
            double beckmann = Adversary.UpperBound(
                (link, steps) => BeckmannTerm(model, link, traffic.Flows[link], steps)
            );
            double unservedPenalty = traffic.Objective - traffic.TotalTravelTime;
            return (power + 1) * (beckmann + unservedPenalty) - power * freeFlowCost;
        }

        return Math.Min(BoundFromFlowsUnder(Worst), BoundFromFlowsUnder(Adversary.MaxLost));
    }

    private double BeckmannTerm(TrafficModel model, int index, double flow, int lost)
    {
        Link link = model.Network.Links[index];
        double capacity = Adversary.Capacity(model.Network, index, Added[index], lost);
        return flow > 0 ? link.Delay.Integral(flow, capacity) + flow * model.FixedCost(link) : 0;
    }

    private static double LargestPower(Network network)
    {
        IEnumerable<Link> congestible = network.Links.Where(link => link.Delay.DelayAtCapacity > 0);
        return congestible.Select(link => link.Delay.Power).DefaultIfEmpty(0).Max();
    }
}
