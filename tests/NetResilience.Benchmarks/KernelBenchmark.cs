using System.CommandLine;
using NetResilience.Assignment;
using NetResilience.Formats;
using NetResilience.Formats.Tntp;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

internal sealed class KernelBenchmark : Command
{
    private const int ClosuresSampled = 20;

    private readonly Argument<DirectoryInfo> _data = new("TNTP") { Description = "A folder with a folder for each public network." };
    private readonly Option<FileInfo?> _tapB = new("--tap-b") { Description = "A tap-b binary to compare with." };
    private readonly Option<string> _networks = new("--networks") { DefaultValueFactory = _ => "Barcelona,Winnipeg,Chicago-Sketch" };
    private readonly Option<double> _gap = new("--gap") { DefaultValueFactory = _ => 1e-10 };
    private readonly Option<int> _runs = new("--runs") { DefaultValueFactory = _ => 5 };

    public KernelBenchmark()
        : base("kernel", "Solve times on one thread, cold and after a closure.")
    {
        Add(_data);
        Array.ForEach<Option>([_tapB, _networks, _gap, _runs], Add);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        (double gap, int runs) = (parsed.GetValue(_gap), parsed.GetValue(_runs));
        TapB? tapB = parsed.GetValue(_tapB) is { } binary ? new TapB(binary.FullName) : null;
        Console.WriteLine($"{Measure.Machine}; gap {gap}; medians of {runs}\n");
        Console.WriteLine("| Network | Cold, s | tap-b, s | Ratio | After a closure, s | `netres assign`, s | Peak MB |\n|---|--:|--:|--:|--:|--:|--:|");
        var ratios = new List<double>();
        foreach (string name in parsed.GetRequiredValue(_networks).Split(','))
        {
            var files = TntpFiles.Locate(Path.Combine(parsed.GetRequiredValue(_data).FullName, name));
            TrafficModel model = files.ReadModel(new InputLog());
            (double afterClosure, double beckmann) = AfterClosure(model, gap);

            // The two solvers take turns, so that the machine's noise falls on both.
            List<double> ours = [], theirs = [];
            for (int run = 0; run < runs; run++)
            {
                ours.Add(Cold(model, gap));
                if (tapB?.Solve(files, gap) is { } peer)
                    theirs.Add(Math.Abs(peer.Beckmann / beckmann - 1) <= 10 * gap ? peer.Seconds : throw new InvalidOperationException($"tap-b solved another problem on {name}: {peer.Beckmann}, not {beckmann}."));
            }

            (_, double whole, double megabytes) = Measure.InScratchFolder(folder => Measure.Process(Measure.Netres, folder, "assign", files.NetworkPath, "--gap", $"{gap}"));
            if (tapB is not null)
                ratios.Add(theirs.Median() / ours.Median());
            string peerColumns = tapB is null ? " | " : $"{theirs.Median():G3} | {ratios[^1]:F1}";
            Console.WriteLine($"| {name} | {ours.Median():G3} | {peerColumns} | {afterClosure:G2} | {whole:F2} | {megabytes:F0} |");
        }

        if (ratios.Count > 0)
            Console.WriteLine($"\nGeometric mean of the ratios: {Math.Exp(ratios.Average(Math.Log)):F1}");
    }

    // A new network object has no hierarchy yet, so building it is part of the time.
    private static double Cold(TrafficModel model, double gap)
    {
        TrafficModel fresh = model.With(new Network(model.Network.Nodes, model.Network.Links));
        GC.Collect();
        return Measure.Seconds(() => RequireConverged(Equilibrium.Solve(fresh, new StoppingRule(gap)).Summary));
    }

    // The mean time to 1e-8, or to the gap if that is looser, after closing one used link.
    private static (double Seconds, double Beckmann) AfterClosure(TrafficModel model, double gap)
    {
        var solver = new EquilibriumSolver(model);
        SolveSummary undamaged = solver.Solve(model.Network.Capacities(), new StoppingRule(gap));
        WarmStart start = solver.SaveWarmStart();
        int[] used = [.. Enumerable.Range(0, solver.Flows.Length).Where(link => solver.Flows[link] > 0)];
        var random = new SeededRandom(1);
        double seconds = Enumerable.Range(0, ClosuresSampled).Average(_ =>
        {
            double[] capacities = model.Network.Capacities();
            capacities[random.Pick(used)] = 0;
            return Measure.Seconds(() => RequireConverged(solver.Solve(capacities, new StoppingRule(Math.Max(gap, 1e-8)), start)));
        });
        return (seconds, undamaged.Beckmann);
    }

    private static void RequireConverged(SolveSummary summary)
    {
        if (summary.StopReason != StopReason.Converged)
            throw new InvalidOperationException($"A solve did not converge: {summary}");
    }
}
