using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

/// <summary>Whole processes of a published <c>netres</c>, as a user waits for them.</summary>
internal sealed class StartupBenchmark : Command
{
    public StartupBenchmark()
        : base("startup", "Times --help, and assign on each network, from a process's start to its end.")
    {
        var netres = new Argument<string>("NETRES") { Description = "The path of a published or installed netres." };
        var networks = new Argument<string[]>("NET") { Description = "Networks' folders." };
        var runs = new Option<int>("--runs") { DefaultValueFactory = _ => 7 };
        Add(netres);
        Add(networks);
        Add(runs);
        SetAction(parsed => Measure.InScratchFolder(folder => Run(Path.GetFullPath(parsed.GetRequiredValue(netres)), parsed.GetRequiredValue(networks), parsed.GetValue(runs), folder)));
    }

    private static int Run(string netres, string[] networks, int count, string folder)
    {
        (string Output, double Seconds, double PeakMegabytes)[] Repeat(params string[] args) => [.. Enumerable.Range(0, count).Select(_ => Measure.Process(netres, folder, args))];
        Console.WriteLine($"{Measure.Machine}\n| Run | Seconds | Of which solving | Peak MB |");
        var helps = Repeat("--help");
        Console.WriteLine($"| `--help` | {helps.Select(run => run.Seconds).Median():0.00} | | {helps.Max(run => run.PeakMegabytes):0} |");
        foreach (string network in networks.Select(path => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))))
        {
            var runs = Repeat("assign", network, "--json", "--overwrite");
            double solving = runs.Select(run => JsonNode.Parse(run.Output)!["run"]!["solve_seconds"]!.GetValue<double>()).Median();
            Console.WriteLine($"| `assign` {Path.GetFileName(network)} | {runs.Select(run => run.Seconds).Median():0.00} | {solving:0.00} | {runs.Max(run => run.PeakMegabytes):0} |");
        }

        return 0;
    }
}
