using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

internal sealed class ScalingBenchmark : Command
{
    private readonly Argument<string[]> _job = new("JOB") { Description = "A netres command line, after '--', with absolute paths.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<int> _runs = new("--runs") { DefaultValueFactory = _ => 1 };

    public ScalingBenchmark()
        : base("scaling", "One job in this process, on one node and on two, each with one thread.")
    {
        Add(_job);
        Add(_runs);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var digits = new HashSet<string>();
        double Seconds(params string[] where)
        {
            (string output, double seconds, _) = Measure.InScratchFolder(folder => Measure.Process(Measure.Netres, folder, [.. parsed.GetRequiredValue(_job), "--json", .. where]));
            JsonObject result = JsonNode.Parse(output)!.AsObject();
            result.Remove("run");
            digits.Add(result.ToJsonString());
            return digits.Count == 1 ? seconds : throw new InvalidOperationException("The results differ.");
        }

        Console.WriteLine($"{Measure.Machine}; seconds of the submitting process, on nodes that have just started\n");
        Console.WriteLine("| In process | One node | Two nodes | Cost of a cluster | Two nodes over one |\n|--:|--:|--:|--:|--:|");
        for (int run = 0; run < parsed.GetValue(_runs); run++)
        {
            double local = Seconds("--threads", "1"), one, two;
            using (var head = NodeProcess.Netres(threads: 1))
                one = Seconds("--cluster", head.Address);
            using (var head = NodeProcess.Netres(threads: 1))
            using (NodeProcess.Netres(threads: 1, head))
                two = Seconds("--cluster", head.Address);
            Console.WriteLine($"| {local:F1} | {one:F1} | {two:F1} | {100 * (one / local - 1):+0.0;-0.0}% | {one / two:F2} |");
        }
    }
}
