using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

internal sealed class RestorationBenchmark : Command
{
    private readonly Argument<DirectoryInfo> _data = new("DATA")
    {
        Description = "A folder with sioux-falls-14, and design with Rey's instances as damage and repairs.",
    };
    private readonly Option<string> _cases = new("--cases")
    {
        Description =
            "With commas: INSTANCE:BUDGET for a design proof, or sweep:N for the sweep of up to N damaged links.",
        DefaultValueFactory = _ => "sf-10-1:4500,sf-20-1:5150,sf-20-1:10300,sf-20-1:15450,sweep:5",
    };
    private readonly Option<int> _threads = new("--threads") { DefaultValueFactory = _ => 2 };
    private readonly Option<int> _timeLimit = new("--time-limit")
    {
        Description = "Seconds for each case.",
        DefaultValueFactory = _ => 600,
    };

    public RestorationBenchmark()
        : base(
            "restoration",
            "Whole runs of netres: the network design proofs, and the sweep of Zhao and Zhang (2020)."
        )
    {
        Add(_data);
        Array.ForEach<Option>([_cases, _threads, _timeLimit], Add);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Console.WriteLine($"{Measure.Machine}; {parsed.GetValue(_threads)} threads\n");
        Console.WriteLine("| Case | Seconds | Peak MB | Status | Result |\n|---|--:|--:|---|---|");
        foreach (string[] parts in parsed.GetRequiredValue(_cases).Split(',').Select(text => text.Split(':')))
        {
            bool isSweep = parts[0] == "sweep";
            string folder = Path.Combine(
                parsed.GetRequiredValue(_data).FullName,
                isSweep ? "sioux-falls-14" : Path.Combine("design", parts[0])
            );
            string[] own = isSweep
                ? ["restore-sweep", folder, "--most-damaged", parts[1], "--budget", "15,35,55"]
                :
                [
                    "restore",
                    folder,
                    "--damage",
                    Path.Combine(folder, "damage.csv"),
                    "--budget",
                    parts[1],
                    "--elasticity",
                    "0",
                    "--method",
                    "exact",
                ];
            (string output, double seconds, double megabytes) = Measure.InScratchFolder(scratch =>
                Measure.Process(
                    Measure.Netres,
                    scratch,
                    [
                        .. own,
                        "--repairs",
                        Path.Combine(folder, "repairs.csv"),
                        "--threads",
                        $"{parsed.GetValue(_threads)}",
                        "--time-limit",
                        $"{parsed.GetValue(_timeLimit)}",
                        "--json",
                    ]
                )
            );
            JsonNode result = JsonNode.Parse(output)!;
            string answer = isSweep
                ? $"{result["damage_sets"]} sets, {result["equilibria"]} equilibria"
                : $"{(double)result["upper_bound"]!:F1}, at least {(double)result["lower_bound"]!:F1}; links "
                    + $"{string.Join(' ', result["recommended"]!["plan"]!.AsObject().Select(repair => repair.Key))}";
            Console.WriteLine(
                $"| {string.Join(' ', parts)} | {seconds:F1} | {megabytes:F0} | {result["status"]} | {answer} |"
            );
        }
    }
}
