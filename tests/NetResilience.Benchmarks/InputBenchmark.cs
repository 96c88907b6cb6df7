using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

/// <summary>Whole processes: reading a large network, and memory against the number of scenarios.</summary>
internal sealed class InputBenchmark : Command
{
    public InputBenchmark()
        : base(
            "inputs",
            "Times reading and checking a network, and measures evaluate's memory on 1,000 "
                + "and 10,000 scenarios of iowa."
        )
    {
        var network = new Argument<string>("NET") { Description = "A network's folder, such as Philadelphia's." };
        Add(network);
        SetAction(parsed =>
            Measure.InScratchFolder(folder => Run(Path.GetFullPath(parsed.GetRequiredValue(network)), folder))
        );
    }

    private static int Run(string network, string folder)
    {
        Console.WriteLine(Measure.Machine);
        Measure.Process(Measure.Netres, folder, "convert", network, "--to", "gmns", "--out", "gmns");
        foreach ((string label, string path) in new[] { ("as given", network), ("as GMNS", "gmns") })
        {
            (string Output, double Seconds, double PeakMegabytes)[] runs =
            [
                .. Enumerable.Range(0, 3).Select(_ => Measure.Process(Measure.Netres, folder, "check", path, "--json")),
            ];
            Console.WriteLine(
                $"check {label}: {JsonNode.Parse(runs[0].Output)!["pairs"]} pairs, "
                    + $"{runs.Select(run => run.Seconds).Median():0.00} s, {runs.Max(run => run.PeakMegabytes):0} MB"
            );
        }

        double Evaluate(int count)
        {
            Measure.Process(
                Measure.Netres,
                folder,
                "scenarios",
                "iowa",
                "--sample",
                $"{count}",
                "--out",
                $"{count}.csv"
            );
            (_, double seconds, double megabytes) = Measure.Process(
                Measure.Netres,
                folder,
                "evaluate",
                "iowa",
                "--scenarios",
                $"{count}.csv",
                "--threads",
                "2"
            );
            Console.WriteLine($"evaluate {count} scenarios: {seconds:0.0} s, {megabytes:0} MB");
            return megabytes;
        }

        double few = Evaluate(1000);
        Console.WriteLine($"memory ratio: {Evaluate(10_000) / few:0.00}");
        return 0;
    }
}
