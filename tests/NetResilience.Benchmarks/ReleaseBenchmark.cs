using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

/// <summary>This build beside an earlier one, as whole processes that take turns.</summary>
internal sealed class ReleaseBenchmark : Command
{
    // 10,000 jobs on one grid.
    private static readonly string Campaign = $"""
        analysis = "interdict"
        network = "grid-4-1"
        keep = [{string.Join(',', Enumerable.Range(1, 100))}]
        seed = [{string.Join(',', Enumerable.Range(1, 100))}]
        """;

    private readonly Argument<DirectoryInfo> _data = new("TNTP")
    {
        Description = "A folder with a folder for each public network.",
    };
    private readonly Argument<FileInfo> _earlier = new("NETRES") { Description = "The earlier build's executable." };
    private readonly Option<int> _runs = new("--runs") { DefaultValueFactory = _ => 31 };

    public ReleaseBenchmark()
        : base("release", "Times start-up, the kernel and a campaign's check beside an earlier build.")
    {
        Add(_data);
        Add(_earlier);
        Add(_runs);
        SetAction(Run);
    }

    private static double Whole(string netres, params string[] args) =>
        Measure.InScratchFolder(folder =>
        {
            File.WriteAllText(Path.Combine(folder, "campaign.toml"), Campaign);
            return Measure.Process(netres, folder, args).Seconds;
        });

    private static double Solving(string netres, params string[] args)
    {
        string result = Measure.InScratchFolder(folder =>
            Measure.Process(netres, folder, [.. args, "--threads", "1", "--json"]).Output
        );
        return (double)JsonNode.Parse(result)!["run"]!["solve_seconds"]!;
    }

    // The second run reads the first one's record.
    private static double Again(string netres, params string[] args) =>
        Measure.InScratchFolder(folder =>
        {
            Measure.Process(netres, folder, args);
            return Measure.Process(netres, folder, args).Seconds;
        });

    private void Run(ParseResult parsed)
    {
        string earlier = parsed.GetRequiredValue(_earlier).FullName;
        int runs = parsed.GetValue(_runs);
        int longRuns = Math.Max(runs / 6, 1);
        string Network(string name) => Path.Combine(parsed.GetRequiredValue(_data).FullName, name);

        void Compare(string what, int count, Func<string, double> seconds)
        {
            var before = new List<double>();
            var now = new List<double>();
            for (int run = 0; run < count; run++)
            {
                before.Add(seconds(earlier));
                now.Add(seconds(Measure.Netres));
            }

            double ratio = now.Median() / before.Median();
            Console.WriteLine($"| {what} | {before.Median():G3} | {now.Median():G3} | {ratio:0.00} |");
        }

        Console.WriteLine($"{Measure.Machine}\n\n| Run | Earlier, s | This build, s | Ratio |\n|---|--:|--:|--:|");
        Compare("`--help`", runs, netres => Whole(netres, "--help"));
        foreach (string name in (string[])["SiouxFalls", "Winnipeg", "Chicago-Sketch"])
            Compare($"`assign` {name}", runs, netres => Whole(netres, "assign", Network(name)));
        Compare("`assign` Winnipeg again in its folder", runs, netres => Again(netres, "assign", Network("Winnipeg")));
        Compare("`rank braess`, which starts actors", runs, netres => Whole(netres, "rank", "braess"));
        foreach (string name in (string[])["Austin_sdb", "Birmingham"])
        {
            Compare($"Cold solve of {name}", longRuns, netres =>
                Solving(netres, "assign", Network(name), "--gap", "1e-6")
            );
        }

        Compare("Warm solves of `rank` Anaheim", longRuns, netres => Solving(netres, "rank", Network("Anaheim")));
        Compare("`run --list`, 10,000 jobs", count: 1, netres => Whole(netres, "run", "campaign.toml", "--list"));
    }
}
