using MemoryPack;
using NetResilience.Analyses.Work;

namespace NetResilience.Analyses.Evaluation;

/// <summary>The cost of the longest trip that has a route, at the undamaged equilibrium; zero if none has.</summary>
[MemoryPackable]
internal sealed partial record LongestTripTask(double Gap)
{
    public static TaskKind<LongestTripTask, double> Kind { get; } =
        new("longest-trip/1", (task, context) => Baseline.Of(context, new SolveSettings(task.Gap)).LongestTrip);
}
