using MemoryPack;
using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Calibration;

/// <summary>How far an observation is from equilibrium under some parameters.</summary>
/// <param name="Excess">The cost paid less the cost on <paramref name="Routes"/>, each OD pair's cheapest.</param>
[MemoryPackable]
internal sealed partial record ObservationFit(double Paid, double Excess, int[][] Routes);

/// <summary>Finds the cheapest routes of some observations, which are the cuts of the inverse program.</summary>
[MemoryPackable]
internal sealed partial record FitTask(CostForm Form, double[] Parameters, SparseObservation[] Observations)
{
    public static TaskKind<FitTask, ObservationFit[]> Kind { get; } =
        new("count-fit/1", (task, context) => task.Run(context.Model, CountError.None));

    public ObservationFit[] Run(TrafficModel model, CountError error)
    {
        var tree = new RouteTree(model.Network);
        return Array.ConvertAll(Observations, observation => observation.Measure(model, Form, Parameters, error, tree));
    }
}
