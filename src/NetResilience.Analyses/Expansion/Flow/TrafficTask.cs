using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Expansion.Flow;

/// <summary>The traffic at one set of capacities, link by link.</summary>
[MemoryPackable]
internal sealed partial record TrafficTask(FlowModel Flow, SolveSettings Settings, double[] Capacities)
{
    public static TaskKind<TrafficTask, TrafficState> Kind { get; } =
        new("expansion-traffic/1", (task, context) => task.Run(context));

    private TrafficState Run(WorkContext context)
    {
        using ILowerLevel level = ILowerLevel.Of(Flow, Settings, context);
        Traffic traffic = level.Solve(Capacities);

        double MeanTime(double flow, int link)
        {
            double capacity = Capacities[link];
            if (flow > 0)
                return level.LinkTime(link, flow, capacity) / flow;
            if (capacity == 0)
                return double.PositiveInfinity;
            DelayFunction delay = context.Model.Network.Links[link].Delay;
            return Flow == FlowModel.Blocks ? delay.FreeFlowTime : delay.TravelTime(0, capacity);
        }

        return new TrafficState(
            traffic.Objective,
            traffic.TotalTravelTime,
            traffic.UnservedDemand,
            [.. traffic.Flows],
            [.. Capacities],
            [.. traffic.Flows.Select(MeanTime)],
            traffic.Converged
        );
    }
}
