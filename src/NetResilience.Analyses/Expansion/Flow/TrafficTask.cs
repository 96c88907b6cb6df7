using MemoryPack;
using NetResilience.Analyses.Work;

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
        double MeanTime(double flow, int link) =>
            flow > 0 ? level.LinkTime(link, flow, Capacities[link]) / flow
            : Capacities[link] == 0 ? double.PositiveInfinity
            : Flow == FlowModel.Blocks ? context.Model.Network.Links[link].Delay.FreeFlowTime
            : context.Model.Network.Links[link].Delay.TravelTime(0, Capacities[link]);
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
