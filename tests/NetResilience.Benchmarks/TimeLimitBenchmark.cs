using System.CommandLine;
using System.Text.Json.Nodes;

namespace NetResilience.Benchmarks;

/// <summary>How far each analysis runs past a time limit, on a network that is too large for most to finish.</summary>
internal sealed class TimeLimitBenchmark : Command
{
    private const string Repairs = "--damage damage-50.csv --repairs repairs-50.csv --budget 60";

    private static readonly string[] Jobs =
    [
        "assign --gap 1e-14 --elasticity -1 --close 1009",
        "robustness --power 1,2,4,8",
        "rank",
        "interdict --closures 3",
        "interdict --closures 3 --method greedy",
        "interdict --closures 3 --method enumerate",
        "interdict --closures 2 --method exact --cut-off-cost 500",
        "fortify --closures 2 --protect 2",
        "evaluate --scenarios 1000.csv",
        "protect --scenarios 20.csv --budget 5",
        "protect --scenarios 1000.csv --budget 20",
        "protect --scenarios 20.csv --budget 5 --all-or-nothing --fresh 1000.csv",
        "protect --scenarios 20.csv --budget 5 --model capped",
        "calibrate --generate trips",
        "calibrate --generate trips --count 500",
        "expand --budget 100 --disruption 10",
        "expand --budget 100 --disruption 10 --flow ue",
        $"restore {Repairs} --crews 3",
        $"restore {Repairs} --elasticity 0 --method exact",
        "restore-sweep --repairs repairs-50.csv --budget 20 --most-damaged 3",
    ];

    private readonly Argument<DirectoryInfo> _network = new("CHICAGO")
    {
        Description = "The folder of Chicago Sketch.",
    };
    private readonly Argument<DirectoryInfo> _repairs = new("REPAIRS")
    {
        Description = "The folder tests/cases/chicago.",
    };
    private readonly Option<double> _limit = new("--limit") { DefaultValueFactory = _ => 10 };
    private readonly Option<string> _only = new("--only")
    {
        Description = "Runs the jobs that begin with this.",
        DefaultValueFactory = _ => "",
    };

    public TimeLimitBenchmark()
        : base("limits", "Runs every analysis under a time limit, and prints its overrun.")
    {
        Add(_network);
        Add(_repairs);
        Add(_limit);
        Add(_only);
        SetAction(parsed => Measure.InScratchFolder(folder => Run(parsed, folder)));
    }

    private int Run(ParseResult parsed, string folder)
    {
        string network = parsed.GetRequiredValue(_network).FullName;
        double limit = parsed.GetValue(_limit);
        foreach (FileInfo file in parsed.GetRequiredValue(_repairs).GetFiles())
            file.CopyTo(Path.Combine(folder, file.Name));
        foreach ((int count, int seed) in ((int, int)[])[(20, 1), (1000, 2)])
        {
            string sample =
                $"--sample {count} --seed {seed} --failure-probability 0.002 --capacity-kept 0.3 --out {count}.csv";
            Measure.Process(Measure.Netres, folder, ["scenarios", network, .. sample.Split(' ')]);
        }

        void Time(string job, string on)
        {
            string[] words = job.Split(' ');
            string[] run = ["--time-limit", $"{limit}", "--json", "--out", "out", "--overwrite"];
            (string output, double whole, _) = Measure.Process(
                Measure.Netres,
                folder,
                [words[0], on, .. words[1..], .. run]
            );
            JsonNode result = JsonNode.Parse(output)!;
            double solving = (double)result["run"]!["solve_seconds"]!;
            JsonNode report = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "out", "report.json")))!;
            Console.WriteLine(
                $"| `{job}` | {solving:F1} | {solving / limit - 1:+0%;−0%} | {whole:F1} | "
                    + $"{result["status"]} | {report["headline"]} |"
            );
        }

        Console.WriteLine(
            $"{Measure.Machine}\n\n| Job | Solving, s | Overrun | Process, s | Status | Headline "
                + $"|\n|---|--:|--:|--:|---|---|"
        );
        bool IsWanted(string job) => job.StartsWith(parsed.GetRequiredValue(_only), StringComparison.Ordinal);
        foreach (string job in Jobs.Where(IsWanted))
            Time(job, network);

        // It refuses Chicago Sketch, where it would observe 150,000 OD pairs one by one.
        const string Pipeline = "pipeline --trials 1000";
        if (IsWanted(Pipeline))
            Time(Pipeline, "allen-grid");
        return 0;
    }
}
