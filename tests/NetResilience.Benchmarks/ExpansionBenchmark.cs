using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

internal sealed class ExpansionBenchmark : Command
{
    private const string Budget = "400";
    private const string TenfoldStarts = "160";

    private readonly Argument<string> _part = new Argument<string>("PART").AcceptOnlyFromAmong(
        "run",
        "audit",
        "cluster"
    );
    private readonly Option<bool> _quick = new("--quick")
    {
        Description = "For cluster: 4 starts and 4 iterations, instead of the defaults.",
    };

    public ExpansionBenchmark()
        : base(
            "expansion",
            "Widens the Iowa stand-in. run: time and memory with 30 lanes lost. audit: that plan under a "
                + "fresh adversary with ten times the effort. "
                + "cluster: the same digits on one thread and on two nodes."
        )
    {
        Add(_part);
        Add(_quick);
        SetAction(parsed =>
            Measure.InScratchFolder(folder =>
            {
                Console.WriteLine($"{Measure.Machine}. Times are in vehicle-hours, on a stand-in network.");
                string[] effort = parsed.GetValue(_quick) ? ["--starts", "4", "--iterations", "4"] : [];
                return parsed.GetValue(_part) switch
                {
                    "cluster" => Cluster(folder, effort),
                    var part => Run(folder, audit: part == "audit"),
                };
            })
        );
    }

    private static double Hours(JsonNode result, string field = "total_travel_time") => (double)result[field]! / 60;

    private static JsonObject Expand(string folder, string name, params string[] options)
    {
        (string output, double seconds, double megabytes) = Measure.Process(
            Measure.Netres,
            folder,
            ["expand", "iowa", "--json", "--out", name, .. options]
        );
        JsonObject result = JsonNode.Parse(output)!.AsObject();
        Console.WriteLine(
            $"{name}: {seconds:F1} s, {megabytes:F0} MB at peak, "
                + $"{result["limits"]!.AsArray().Sum(limit => (long)limit!["solves"]!):N0} solves"
        );
        return result;
    }

    private static int Run(string folder, bool audit)
    {
        static void Print(JsonObject result) =>
            Console.WriteLine(
                $"  worst found {Hours(result):N0} (bounds {Hours(result, "lower_bound"):N0} to "
                    + $"{Hours(result, "upper_bound"):N0}), "
                    + $"unexpanded {Hours(result, "unexpanded_total_travel_time"):N0}, "
                    + $"{(double)result["improvement_percent"]!:F1}% below"
            );
        Print(Expand(folder, "plan", "--budget", Budget, "--disruption", "30", "--threads", "2"));
        if (audit)
        {
            Print(
                Expand(
                    folder,
                    "audit",
                    "--plan",
                    Path.Combine("plan", "plan.csv"),
                    "--disruption",
                    "30",
                    "--threads",
                    "2",
                    "--starts",
                    TenfoldStarts,
                    "--seed",
                    "2"
                )
            );
        }

        return 0;
    }

    private static int Cluster(string folder, string[] effort)
    {
        string[] options = ["--budget", Budget, "--disruption", "30", .. effort];
        JsonObject alone = Expand(folder, "one-thread", [.. options, "--threads", "1"]);
        using var head = NodeProcess.Netres(1);
        using var other = NodeProcess.Netres(1, head);
        JsonObject spread = Expand(folder, "two-nodes", [.. options, "--cluster", head.Address]);
        bool isSame = alone.Remove("run") && spread.Remove("run") && alone.ToJsonString() == spread.ToJsonString();
        Console.WriteLine(isSame ? "The results are the same to the last digit." : "THE RESULTS DIFFER.");
        return isSame ? 0 : 1;
    }
}
