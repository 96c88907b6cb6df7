using NetResilience.Networks;

namespace NetResilience.Analyses;

/// <summary>Cuts rounds into tasks by the model and the round alone, never by the number of workers.</summary>
internal static class TaskSizes
{
    private const int FewestTasks = 64;
    private const int MostTasks = 20_000;
    private const int LargestStretch = 30;

    /// <summary>
    /// About a tenth of a second of warm solves: fewer to spread a small round, and up to three
    /// seconds in a very long one, which keeps its journal small.
    /// </summary>
    public static int SolvesPerTask(TrafficModel model, double solvesInRound)
    {
        double usual = Math.Min(150_000 / WorkPerSolve(model), 256);
        double stretched = Math.Clamp(solvesInRound / MostTasks, usual, LargestStretch * usual);
        double spread = Math.Min(stretched, solvesInRound / FewestTasks);
        return (int)Math.Max(1, spread);
    }

    /// <summary>A measure of a warm solve's size. A core does very roughly 1.5 million of it a second.</summary>
    public static double WorkPerSolve(TrafficModel model)
    {
        double pairs = model.Demand.Pairs.Length;
        return 100 + pairs + model.Network.Links.Length * Math.Sqrt(pairs) / 8;
    }
}
