using System.CommandLine;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

internal sealed class KernelBenchmark()
    : KernelCommand(
        "kernel",
        "Cold solves on one thread.",
        "Anaheim,Barcelona,Winnipeg,Chicago-Sketch,Berlin-Center",
        1e-10,
        runs: 3
    )
{
    protected override void Run(ParseResult parsed, IEnumerable<(string Name, TntpFiles Files)> networks)
    {
        Console.WriteLine("| Network | Ours, s | tap-b, s | Ratio |\n|---|--:|--:|--:|");
        var ratios = new List<double>();
        foreach ((string name, TntpFiles files) in networks)
        {
            TrafficModel model = files.ReadModel(new InputLog());
            double beckmann = Solve(model).Beckmann;
            List<double> ours = [],
                theirs = [];
            for (int run = 0; run < Runs; run++)
            {
                // A new network object has no hierarchy yet, so building it is part of the time.
                TrafficModel fresh = model.With(new Network(model.Network.Nodes, model.Network.Links));
                GC.Collect();
                ours.Add(Measure.Seconds(() => Solve(fresh)));
                theirs.Add(Peer?.Solve(files, Gap).Agreeing(beckmann, Gap).Seconds ?? double.NaN);
            }

            ratios.Add(theirs.Median() / ours.Median());
            Console.WriteLine($"| {name} | {ours.Median():G3} | {theirs.Median():G3} | {ratios[^1]:F1} |");
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {Math.Exp(ratios.Average(Math.Log)):F1}");
    }

    private SolveSummary Solve(TrafficModel model) =>
        Converged(Equilibrium.Solve(model, new StoppingRule(Gap)).Summary);
}
