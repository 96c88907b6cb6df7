using NetResilience.Networks;

namespace NetResilience.Analyses;

/// <summary>Cuts rounds into tasks by the model and the round alone, never by the number of workers.</summary>
internal static class TaskSizes
{
    private const int TasksPerRound = 64;

    /// <summary>About a tenth of a second of warm solves, but few enough to spread a small round.</summary>
    public static int SolvesPerTask(TrafficModel model, double solvesInRound)
    {
        double pairs = model.Demand.Pairs.Length;
        double workPerSolve = 100 + pairs + model.Network.Links.Length * Math.Sqrt(pairs) / 8;
        return (int)Math.Clamp(Math.Min(150_000 / workPerSolve, solvesInRound / TasksPerRound), 1, 256);
    }
}
