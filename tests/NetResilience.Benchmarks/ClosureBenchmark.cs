using System.CommandLine;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

internal sealed class ClosureBenchmark()
    : KernelCommand(
        "closure",
        "Warm solves after closing one used link, a link a run.",
        "Anaheim,Winnipeg,Chicago-Sketch",
        1e-8,
        runs: 20
    )
{
    protected override void Run(ParseResult parsed, IEnumerable<(string Name, TntpFiles Files)> networks)
    {
        Console.WriteLine("| Network | Ours, warm, s | tap-b, from scratch, s | Ratio |\n|---|--:|--:|--:|");
        foreach ((string name, TntpFiles files) in networks)
        {
            TrafficModel model = files.ReadModel(new InputLog());
            var solver = new EquilibriumSolver(model);
            Converged(solver.Solve(model.Network.Capacities(), new StoppingRule(Gap)));
            WarmStart start = solver.SaveWarmStart();
            int[] used = [.. Enumerable.Range(0, solver.Flows.Length).Where(link => solver.Flows[link] > 0)];
            solver.Solve(Closing(model, used[0]), new StoppingRule(Gap), start);
            var random = new SeededRandom(1);
            (double ours, double theirs) = (0, 0);
            for (int run = 0; run < Runs; )
            {
                // tap-b would invent links for trips that are cut off, which is another problem.
                int link = random.Pick(used);
                double[] capacities = Closing(model, link);
                if (solver.CutOffDemand(capacities) > 0)
                    continue;
                SolveSummary summary = default;
                ours += Measure.Seconds(() =>
                    summary = Converged(solver.Solve(capacities, new StoppingRule(Gap), start))
                );
                theirs += Peer?.Solve(files, Gap, link).Agreeing(summary.Beckmann, Gap).Seconds ?? double.NaN;
                run++;
            }

            Console.WriteLine($"| {name} | {ours / Runs:G3} | {theirs / Runs:G3} | {theirs / ours:F0} |");
        }
    }

    private static double[] Closing(TrafficModel model, int link)
    {
        double[] capacities = model.Network.Capacities();
        capacities[link] = 0;
        return capacities;
    }
}
