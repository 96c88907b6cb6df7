using System.CommandLine;
using System.Text.Json.Nodes;
using NetResilience.Formats.Tntp;

namespace NetResilience.Benchmarks;

/// <summary>Whole processes, as a user waits for them.</summary>
internal sealed class StartupBenchmark()
    : KernelCommand(
        "startup",
        "Times --help, and assign on each network, from a process's start to its end.",
        "SiouxFalls,Winnipeg,Chicago-Sketch",
        1e-10,
        runs: 7
    )
{
    protected override void Run(ParseResult parsed, IEnumerable<(string Name, TntpFiles Files)> networks)
    {
        Console.WriteLine("| Run | Seconds | Of which solving | Peak MB | tap-b, s |\n|---|--:|--:|--:|--:|");
        var helps = Enumerable.Range(0, Runs).Select(_ => Netres("--help")).ToArray();
        Console.WriteLine(
            $"| `--help` | {helps.Select(run => run.Seconds).Median():0.00} | | "
                + $"{helps.Max(run => run.PeakMegabytes):0} | |"
        );
        foreach ((string name, TntpFiles files) in networks)
        {
            var runs = Enumerable
                .Range(0, Runs)
                .Select(_ =>
                    (
                        Ours: Netres("assign", files.NetworkPath, "--gap", $"{Gap}", "--json"),
                        Theirs: Peer?.Solve(files, Gap).WholeSeconds ?? double.NaN
                    )
                )
                .ToArray();
            double solving = runs.Select(run => (double)JsonNode.Parse(run.Ours.Output)!["run"]!["solve_seconds"]!)
                .Median();
            Console.WriteLine(
                $"| `assign` {name} | {runs.Select(run => run.Ours.Seconds).Median():0.00} | {solving:0.00} | "
                    + $"{runs.Max(run => run.Ours.PeakMegabytes):0} | {runs.Select(run => run.Theirs).Median():0.00} |"
            );
        }
    }

    private static (string Output, double Seconds, double PeakMegabytes) Netres(params string[] args) =>
        Measure.InScratchFolder(folder => Measure.Process(Measure.Netres, folder, args));
}
