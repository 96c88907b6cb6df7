using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using NetResilience.Formats.Tntp;

namespace NetResilience.Benchmarks;

/// <summary>
/// Whole processes of <c>netres assign</c>. It fails unless every way of running one gives the same links.csv.
/// </summary>
internal sealed class LargeBenchmark : KernelCommand
{
    private readonly Option<double> _patience = new("--patience")
    {
        Description = "tap-b is stopped after this many times our time.",
        DefaultValueFactory = _ => 10,
    };
    private readonly Option<bool> _fallback = new("--fallback")
    {
        Description = "Also runs with 128-bit vectors, and with none.",
    };

    public LargeBenchmark()
        : base(
            "large",
            "Large solves on one thread and on all.",
            "Austin_sdb,Birmingham,Philadelphia",
            1e-6,
            runs: 3
        ) => Array.ForEach<Option>([_patience, _fallback], Add);

    protected override void Run(ParseResult parsed, IEnumerable<(string Name, TntpFiles Files)> networks)
    {
        List<Way> ways =
        [
            new("one thread", 1),
            new($"{Environment.ProcessorCount} threads", Environment.ProcessorCount),
        ];
        if (parsed.GetValue(_fallback))
        {
            ways.AddRange(
                new Way("128-bit vectors", 1, "DOTNET_EnableAVX"),
                new Way("no vectors", 1, "DOTNET_EnableHWIntrinsic")
            );
        }

        Console.WriteLine(
            "| Network | Run | Solving, s | Over one thread | Whole process, s | Peak MB |\n|---|---|--:|--:|--:|--:|"
        );
        foreach ((string name, TntpFiles files) in networks)
        {
            Outcome[] outcomes = [.. Enumerable.Range(0, Runs).SelectMany(_ => ways).Select(way => Assign(files, way))];
            if (outcomes.Any(outcome => outcome.Links != outcomes[0].Links))
                throw new InvalidOperationException($"The digits of {name} differ from run to run.");
            double serial = outcomes
                .Where(outcome => outcome.Way == ways[0])
                .Select(outcome => outcome.Solving)
                .Median();
            foreach (IGrouping<Way, Outcome> runs in outcomes.GroupBy(outcome => outcome.Way))
            {
                double solving = runs.Select(run => run.Solving).Median();
                Console.WriteLine(
                    $"| {name} | {runs.Key.Name} | {solving:G3} | {solving / serial:F3} | "
                        + $"{runs.Select(run => run.Whole).Median():G3} | {runs.Max(run => run.Megabytes):F0} |"
                );
            }

            if (
                Peer
                    ?.Solve(files, Gap, seconds: parsed.GetValue(_patience) * serial)
                    .Agreeing(outcomes[0].Beckmann, Gap) is
                { } peer
            )
            {
                Console.WriteLine(
                    $"| {name} | tap-b{(peer.Gap > Gap ? $", stopped at a gap of {peer.Gap:E1}" : "")} | "
                        + $"{peer.Seconds:G3} | {peer.Seconds / serial:F1} | {peer.WholeSeconds:G3} | |"
                );
            }
        }
    }

    private Outcome Assign(TntpFiles files, Way way) =>
        Measure.InScratchFolder(folder =>
        {
            var start = new ProcessStartInfo(
                Measure.Netres,
                [
                    "assign",
                    files.NetworkPath,
                    "--gap",
                    $"{Gap}",
                    "--threads",
                    $"{way.Threads}",
                    "--json",
                    "--out",
                    "out",
                ]
            )
            {
                WorkingDirectory = folder,
            };
            if (way.SwitchedOff is { } setting)
                start.Environment[setting] = "0";
            (string output, double whole, double megabytes) = Measure.Process(start);
            JsonNode result = JsonNode.Parse(output)!;
            return (string?)result["status"] == "converged"
                ? new Outcome(
                    way,
                    (double)result["run"]!["solve_seconds"]!,
                    whole,
                    megabytes,
                    (double)result["beckmann"]!,
                    File.ReadAllText(Path.Combine(folder, "out", "links.csv"))
                )
                : throw new InvalidOperationException($"A solve did not converge: {output}");
        });

    private sealed record Way(string Name, int Threads, string? SwitchedOff = null);

    private sealed record Outcome(
        Way Way,
        double Solving,
        double Whole,
        double Megabytes,
        double Beckmann,
        string Links
    );
}
