using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using NetResilience.Analyses.Protection;
using NetResilience.Analyses.Scenarios;
using NetResilience.Analyses.Work;
using NetResilience.Assignment;
using NetResilience.Cluster;
using NetResilience.Formats;
using NetResilience.Formats.Tables;
using NetResilience.Networks;

namespace NetResilience.Benchmarks;

internal sealed class ProtectionBenchmark : Command
{
    private const int VulnerableLinks = 20,
        Budget = 6,
        Threads = 2;
    private const double Chance = 0.25;

    private readonly Argument<string> _network = new("NET") { Description = "A network's folder." };
    private readonly Option<int[]> _scenarios = new("--scenarios")
    {
        Description = "The sizes of the samples.",
        DefaultValueFactory = _ => [1000],
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<int?> _rounds = new("--rounds")
    {
        Description = "Times only this many rounds of hedging, in this process, instead of the whole command.",
    };

    public ProtectionBenchmark()
        : base(
            "protection",
            $"Times netres protect on two threads with a budget of {Budget}, where each of the "
                + $"{VulnerableLinks} busiest through links is destroyed with chance {Chance}."
        )
    {
        Add(_network);
        Array.ForEach<Option>([_scenarios, _rounds], Add);
        SetAction(RunAsync);
    }

    private static string TimeCommand(string path, Network network, Scenario[] scenarios) =>
        Measure.InScratchFolder(folder =>
        {
            using (StreamWriter writer = File.CreateText(Path.Combine(folder, "scenarios.csv")))
                ScenarioTable.Write(scenarios, network, writer);
            (string output, double seconds, double megabytes) = Measure.Process(
                Measure.Netres,
                folder,
                "protect",
                path,
                "--scenarios",
                "scenarios.csv",
                "--budget",
                $"{Budget}",
                "--threads",
                $"{Threads}",
                "--json"
            );
            JsonNode result = JsonNode.Parse(output)!;
            return $"{result["status"]} after {result["rounds"]} rounds with a gap of "
                + $"{(double)result["loss_gap_percent"]!:F1}% of the avoidable loss, of which "
                + $"{(double)result["loss_avoided_percent"]!:F1}% is avoided, "
                + $"in {seconds:F1} s and {megabytes:F0} MB";
        });

    private static async Task<string> TimeRoundsAsync(TrafficModel model, Scenario[] scenarios, int rounds)
    {
        await using var pool = ActorWorkPool.StartLocal(Threads);
        using var watch = new RoundWatch(rounds);
        Task run = ProtectionAnalysis.RunAsync(
            model,
            new ProtectionOptions(scenarios, Budget),
            new AnalysisContext(pool) { Progress = watch, Cancellation = watch.Stop.Token }
        );
        await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!watch.Stop.IsCancellationRequested)
            throw new InvalidOperationException($"Hedging ended before round {rounds}.", run.Exception);
        using var process = Process.GetCurrentProcess();
        return $"{watch.Clock.Elapsed.TotalSeconds / rounds:F2} s a round, and "
            + $"{process.PeakWorkingSet64 / 1e6:F0} MB so far";
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string path = Path.GetFullPath(parsed.GetRequiredValue(_network));
        TrafficModel model = new NetworkFiles(path).ReadModel(new InputLog());
        Network network = model.Network;
        HashSet<Link> busiest =
        [
            .. network
                .Links.Zip(Equilibrium.Solve(model, cancellation: cancellation).Flows)
                .OrderByDescending(link => link.Second)
                .Select(link => link.First)
                .Where(link =>
                    network.Nodes[link.From].AllowsThroughTraffic && network.Nodes[link.To].AllowsThroughTraffic
                )
                .Take(VulnerableLinks),
        ];
        var sampler = new ScenarioSampler(
            network,
            new SamplingOptions([.. network.Links.Select(link => busiest.Contains(link) ? Chance : 0)])
        );
        Console.WriteLine(Measure.Machine);
        foreach (int count in parsed.GetRequiredValue(_scenarios))
        {
            Scenario[] scenarios = [.. sampler.Draw(count)];
            string figures = parsed.GetValue(_rounds) is { } rounds
                ? await TimeRoundsAsync(model, scenarios, rounds)
                : TimeCommand(path, network, scenarios);
            int distinct = scenarios.DistinctBy(scenario => string.Join(' ', scenario.Damage)).Count();
            Console.WriteLine($"{count} scenarios, " + $"{distinct} distinct: {figures}");
        }
    }

    /// <summary>
    /// Runs its clock from the end of hedging's start to the end of a round, and stops the analysis there.
    /// </summary>
    private sealed class RoundWatch(int rounds) : IProgress<StageProgress>, IDisposable
    {
        public Stopwatch Clock { get; } = new();

        public CancellationTokenSource Stop { get; } = new();

        public void Report(StageProgress value)
        {
            if (value.Done == value.Total && value.Stage == "hedging, start")
                Clock.Start();
            if (value.Done < value.Total || value.Stage != $"hedging, round {rounds}")
                return;
            Clock.Stop();
            Stop.Cancel();
        }

        public void Dispose() => Stop.Dispose();
    }
}
