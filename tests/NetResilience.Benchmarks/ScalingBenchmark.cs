using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

internal sealed class ScalingBenchmark : Command
{
    // Has a node compile its code, as any node that has been up for a while has.
    private static readonly string[] WarmUp = ["interdict", "grid-5", "--closures", "2", "--method", "enumerate"];

    private readonly Argument<string[]> _job = new("JOB")
    {
        Description = "A netres command line, after '--', with absolute paths.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<int> _runs = new("--runs") { DefaultValueFactory = _ => 1 };

    public ScalingBenchmark()
        : base("scaling", "One job on one and two threads in process, and on one and two nodes of one thread.")
    {
        Add(_job);
        Add(_runs);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var digits = new HashSet<string>();
        Timing Time(params string[] where)
        {
            (JsonObject result, double seconds) = Netres([.. parsed.GetRequiredValue(_job), .. where]);
            var timing = new Timing(seconds, (double)result["run"]!["solve_seconds"]!);
            result.Remove("run");
            digits.Add(result.ToJsonString());
            return digits.Count == 1 ? timing : throw new InvalidOperationException("The results differ.");
        }

        Timing OnNodes(int count)
        {
            using var head = NodeProcess.Netres(threads: 1);
            using NodeProcess? worker = count == 2 ? NodeProcess.Netres(threads: 1, head) : null;
            Netres([.. WarmUp, "--cluster", head.Address]);
            return Time("--cluster", head.Address);
        }

        Console.WriteLine($"{Measure.Machine}; the nodes have run one short job before\n");
        Console.WriteLine(
            "| Seconds | One thread | Two threads | One node | Two nodes | Cost of a cluster | Two-thread "
                + "speed-up | Two-node speed-up |\n|---|--:|--:|--:|--:|--:|--:|--:|"
        );
        for (int run = 0; run < parsed.GetValue(_runs); run++)
        {
            Timing[] all = [Time("--threads", "1"), OnNodes(1), OnNodes(2), Time("--threads", "2")];
            Print("Solving", [.. all.Select(timing => timing.Solving)]);
            Print("Whole process", [.. all.Select(timing => timing.Whole)]);
        }
    }

    private static void Print(string name, double[] seconds)
    {
        (double thread, double node, double nodes, double threads) = (seconds[0], seconds[1], seconds[2], seconds[3]);
        Console.WriteLine(
            $"| {name} | {thread:F1} | {threads:F1} | {node:F1} | {nodes:F1} | "
                + $"{100 * (node / thread - 1):+0.0;-0.0}% | {thread / threads:F2} | {node / nodes:F2} |"
        );
    }

    private static (JsonObject Result, double Seconds) Netres(string[] args)
    {
        (string output, double seconds, _) = Measure.InScratchFolder(folder =>
            Measure.Process(Measure.Netres, folder, [.. args, "--json"])
        );
        return (JsonNode.Parse(output)!.AsObject(), seconds);
    }

    private readonly record struct Timing(double Whole, double Solving);
}
