using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

[MemoryPackable]
internal sealed partial record ObservedFlows(double[] Flows, bool IsConverged);

/// <summary>The equilibrium flows of some demands.</summary>
/// <param name="First">The number of the first, which names its random stream.</param>
[MemoryPackable]
internal sealed partial record ObserveTask(TripPair[][] Demands, double Gap, double Noise, long Seed, int First)
{
    public static TaskKind<ObserveTask, ObservedFlows[]> Kind { get; } =
        new("observe/2", (task, context) => [.. task.Demands.Select((_, index) => task.Run(index, context))]);

    private ObservedFlows Run(int index, WorkContext context)
    {
        TrafficModel model = context.Model.With(new Demand(Demands[index]));
        var random = new SeededRandom(Seed, First + index);
        if (Noise > 0)
        {
            IEnumerable<Link> links = model.Network.Links.Select(link => Misjudged(link, random));
            model = model.With(new Network(model.Network.Nodes, links));
        }

        var solved = Equilibrium.Solve(model, new StoppingRule(Gap), cancellation: context.Cancellation);
        return new ObservedFlows([.. solved.Flows], solved.Summary.StopReason == StopReason.Converged);
    }

    private Link Misjudged(Link link, SeededRandom random)
    {
        double factor = 1 + Noise * (2 * random.NextDouble() - 1);
        var delay = new DelayFunction(
            factor * link.Delay.FreeFlowTime,
            factor * link.Delay.DelayAtCapacity,
            link.Delay.Power
        );
        return link with { Delay = delay };
    }
}
