using System.CommandLine;
using System.Diagnostics;
using NetResilience.Analyses.Work;
using NetResilience.Cluster;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Benchmarks;

/// <summary>How many tasks one coordinator can pass through its journal, with workers that only wait.</summary>
internal sealed class CoordinatorBenchmark : Command
{
    // About the sizes of a task of interdiction and of its result.
    private const int ResultBytes = 800;

    private static readonly TaskKind<long[], byte[]> Wait = new("wait/1", (task, _) =>
    {
        Thread.Sleep((int)task[0]);
        return new byte[ResultBytes];
    });

    private readonly Option<int> _nodes = new("--nodes") { DefaultValueFactory = _ => 2 };
    private readonly Option<int> _threads = new("--threads")
    {
        Description = "Of each node.",
        DefaultValueFactory = _ => 500,
    };
    private readonly Option<int> _wait = new("--wait")
    {
        Description = "Milliseconds a task.",
        DefaultValueFactory = _ => 20,
    };
    private readonly Option<int> _tasks = new("--tasks") { DefaultValueFactory = _ => 1_000_000 };
    private readonly Option<string?> _serve = new("--serve")
    {
        Description = "Runs a node that joins this head, or 'head'.",
        Hidden = true,
    };

    public CoordinatorBenchmark()
        : base("coordinator", "Tasks a second and memory of one coordinator, and its recovery from a killed node.")
    {
        Array.ForEach<Option>([_nodes, _threads, _wait, _tasks, _serve], Add);
        SetAction(
            (parsed, stop) =>
                parsed.GetValue(_serve) is { } head
                    ? ServeAsync(head, parsed.GetValue(_threads), stop)
                    : RunAsync(parsed)
        );
    }

    private static Task ServeAsync(string head, int threads, CancellationToken stop) =>
        ClusterNode.RunAsync(
            new NodeOptions
            {
                Listen = new Endpoint("127.0.0.1", 0),
                Join = Endpoint.TryParse(head),
                Threads = threads,
                Catalog = new([Wait]),
                OnReady = address => Console.WriteLine($"ready {address}"),
            },
            stop
        );

    private async Task RunAsync(ParseResult parsed)
    {
        (int threads, int wait, int count) = (
            parsed.GetValue(_threads),
            parsed.GetValue(_wait),
            parsed.GetValue(_tasks)
        );
        var nodes = new List<NodeProcess>();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("netres-benchmark-");
        try
        {
            while (nodes.Count < parsed.GetValue(_nodes))
            {
                nodes.Add(
                    new NodeProcess(
                        Environment.ProcessPath!,
                        Name,
                        "--threads",
                        $"{threads}",
                        "--serve",
                        nodes.FirstOrDefault()?.Address ?? "head"
                    )
                );
            }

            await using ActorWorkPool actors = await ActorWorkPool.ConnectAsync(
                Endpoint.TryParse(nodes[0].Address)!.Value,
                Name
            );
            await using var journal = new JournalingWorkPool(Path.Combine(folder.FullName, "journal.db"), actors);
            TrafficModel model = ClassicNetworks.Braess();
            IAsyncEnumerable<byte[]> Round(int round, int tasks) =>
                new AnalysisContext(journal).MapAsync(
                    Wait,
                    model,
                    Enumerable.Range(0, tasks).Select(task => (long[])[wait, round, task, 0, 0, 0, 0, 0])
                );
            await Round(0, 20_000).CountAsync();

            Console.WriteLine(
                $"{Measure.Machine}; {nodes.Count} nodes of {threads} threads on the same "
                    + $"machine; tasks wait {wait} ms\n"
            );
            Console.WriteLine(
                "| Tasks so far | Tasks a second | Submitter's CPU a task, µs | Its peak MB |\n|--:|--:|--:|--:|"
            );
            (long began, TimeSpan cpu, int done) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime, 0);
            await foreach (byte[] _ in Round(1, count))
            {
                if (++done % (count / 4) != 0)
                    continue;
                using var self = Process.GetCurrentProcess();
                Console.WriteLine(
                    $"| {done} | {done / Stopwatch.GetElapsedTime(began).TotalSeconds:F0} | "
                        + $"{(Environment.CpuUsage.TotalTime - cpu).TotalMicroseconds / done:F0} | "
                        + $"{self.PeakWorkingSet64 / 1e6:F0} |"
                );
            }

            if (nodes.Count > 1)
            {
                Console.WriteLine(
                    $"\n"
                        + $"Longest pause after killing every node but the head: "
                        + $"{await LongestPauseAsync(Round(2, 100 * threads), nodes):F1} s"
                );
            }
        }
        finally
        {
            nodes.ForEach(node => node.Dispose());
            folder.Delete(recursive: true);
        }
    }

    private static async Task<double> LongestPauseAsync(IAsyncEnumerable<byte[]> results, List<NodeProcess> nodes)
    {
        (long last, double longest, int done) = (Stopwatch.GetTimestamp(), 0, 0);
        await foreach (byte[] _ in results)
        {
            if (++done == 1)
                nodes.Skip(1).ToList().ForEach(node => node.Kill());
            (longest, last) = (
                Math.Max(longest, Stopwatch.GetElapsedTime(last).TotalSeconds),
                Stopwatch.GetTimestamp()
            );
        }

        return longest;
    }
}
