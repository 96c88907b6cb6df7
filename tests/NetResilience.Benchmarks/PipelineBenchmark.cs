using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

internal sealed class PipelineBenchmark : Command
{
    // The means of O-IO and the 99% intervals of U-O in Table 2 of Allen, Terekhov and Gabriel (2021).
    private static readonly (string Name, string Network, string Cost, double Learnt, double Low, double High)[] Experiments =
    [
        ("I", "allen-grid", "linear", 0.0152, 0.2778, 0.4153),
        ("II", "allen-grid", "bpr", 0.0015, 0.0108, 0.1009),
        ("III", "allen-nguyen-dupuis", "linear", 0.0263, 0.1982, 0.3299),
        ("IV", "allen-nguyen-dupuis", "bpr", 0.0041, -0.0285, 0.0812),
    ];

    private readonly Option<int> _trials = new("--trials") { Description = "Trials of each experiment.", DefaultValueFactory = _ => 10 };

    public PipelineBenchmark()
        : base("pipeline", "Runs Experiments I to IV of Allen, Terekhov and Gabriel (2021) on two threads, beside their Table 2.")
    {
        Add(_trials);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Console.WriteLine($"{Measure.Machine}\n| Experiment | Status | U-O mean | Paper's interval | O-IO mean | Paper's | Largest flow error | Seconds |\n|---|---|--:|---|--:|--:|--:|--:|");
        foreach ((string name, string network, string cost, double learnt, double low, double high) in Experiments)
        {
            (string output, double seconds, _) = Measure.InScratchFolder(folder =>
                Measure.Process(Measure.Netres, folder, "pipeline", network, "--cost", cost, "--trials", $"{parsed.GetValue(_trials)}", "--threads", "2", "--json"));
            JsonNode result = JsonNode.Parse(output)!;
            Console.WriteLine(
                $"| {name} | {result["status"]} | {(double)result["u_o"]!["mean"]!:F3} | {low:F3} to {high:F3} | {(double)result["o_io"]!["mean"]!:0.0e0} | {learnt} | {(double)result["flow_error"]!["max"]!:0.0e0} | {seconds:F1} |");
        }
    }
}
